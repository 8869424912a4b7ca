import { kernels } from '#kernels/chroma';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { planeSize } from '../../engine/format.ts';
import { at, type Plane } from '../../engine/frame.ts';
import type { Measurement } from '../../engine/measurement.ts';
import { bool, float, type FormatRule, INTEGER } from '../../engine/params.ts';
import { byField } from '../repair/by-field.ts';
import { defineRepair } from '../repair/repair.ts';
import { cutsOf, sceneWithin } from '../repair/scenes.ts';
import { SITINGS } from '../resize/geometry.ts';
import { bilinear } from '../resize/index.ts';
import { FloatWork } from './chroma/float-work.ts';
import { type Misfit, misfitsOf } from './chroma/measure.ts';
import { shiftShare, smearShare, typicalMisfit } from './chroma/misfit.ts';
import { moved } from './slide.ts';

/** A delay hardly changes, so only every fourth frame is measured. */
const EVERY = 4;
const REACH = 14;
/** Smeared colour has no detail finer than this share of its smear, so what is there is noise. */
const NOISE = 0.35;
/** Scales the detail that is added. Above 1, since blurring the guide and doubting it have both taken some. */
const DETAIL = 1.3;
/** Over how much of the picture colour is taken to follow luma: in smears across, and in samples down. */
const WINDOW = { across: 1, down: 1.8 };
/** In chroma samples. */
const GUIDE_SOFTNESS = 0.5;

async function misfitAround(job: Job, misfits: Measurement<Misfit | undefined>, cuts: Measurement<boolean>, n: number) {
  const [first, last] = await sceneWithin(job, cuts, n, REACH);
  const frames = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const measured = frames.length < 3 * EVERY ? frames : frames.filter((frame) => frame % EVERY === 0);
  return typicalMisfit(await Promise.all(measured.map((frame) => misfits.get(job, frame))));
}

/** The luma where the chroma samples are. */
function guideOf(clip: Clip): Clip {
  const { subW, subH } = clip.format;
  const { width, height } = planeSize(clip, 1);
  const left = (SITINGS[clip.props.chromaLocation][0] - 0.5) * (2 ** subW - 1);
  const part = {
    src_left: left,
    src_width: Math.min(width << subW, 2 * clip.width),
    src_height: Math.min(height << subH, 2 * clip.height),
  };
  return bilinear({ clip, format: 'GRAYS', width, height, ...part });
}

/** `smear` is in chroma samples, and `chroma` has 16 bits. */
async function tighten(
  job: Job,
  targets: Plane[],
  bits: number,
  chroma: Plane[],
  guide: Plane,
  smear: number,
  strength: number,
) {
  const work = new FloatWork(job, guide);
  const { width, height } = guide;
  const noise = NOISE * smear * Math.min(1, strength);
  const [u, v] = chroma.map((plane) => {
    const floats = work.plane();
    work.add(kernels.toFloats(...at(floats), ...at(plane), width, height));
    return work.blurred(floats, noise, 0);
  });
  const luma = work.blurred(guide, GUIDE_SOFTNESS, 0);
  const smeared = work.blurred(guide, Math.hypot(smear, noise), GUIDE_SOFTNESS);
  const slopes = work.plane();
  work.add(kernels.gatherSlopes(slopes.address, smeared.address, u.address, v.address, u.stride, width, height));
  const sums = work.blurred(slopes, (WINDOW.across * smear) / 4, WINDOW.down, 4);
  const guides = [luma.address, smeared.address, work.blurred(smeared, smear, 0).address, ...at(sums)] as const;
  [u, v].forEach((plane, index) => {
    const own = [index + 1, plane.address, work.blurred(plane, smear, 0).address] as const;
    work.add(kernels.tighten(...at(targets[index]), bits, ...own, ...guides, width, height, DETAIL * strength));
  });
  await work.run();
}

const YUV_OR_GREY: FormatRule = {
  words: '8 to 16-bit YUV or grey',
  test: (format) => INTEGER.test(format) && format.family !== 'rgb',
};

const shiftParam = (label: string, way: string) =>
  float({
    optional: true,
    min: -32,
    max: 32,
    unit: 'px',
    advanced: true,
    label,
    doc: `How far the colour lies ${way} its outline. By default it is measured.`,
  });

export const alignChroma = defineRepair({
  id: 'reweave.AlignChroma',
  title: 'Put colour back in its outline',
  summary: 'Moves colour that lies beside its outline back under it, and tightens colour that has smeared.',
  group: 'Tape and film damage',
  keywords: ['chroma shift', 'chroma delay', 'y/c delay', 'color bleed', 'colour bleed', 'smear', 'vhs', 'chromashift'],
  accepts: YUV_OR_GREY,
  params: {
    right: shiftParam('Lies right by', 'to the right of'),
    down: shiftParam('Lies below by', 'below'),
    tighten: bool({
      default: true,
      advanced: true,
      label: 'Tighten smeared colour',
      doc: 'Off, the colour is only moved.',
    }),
  },
  repair({ clip, amount, order, ...set }) {
    if (clip.format.numPlanes === 1) return clip;
    const [misfits, cuts] = [misfitsOf(clip, order), cutsOf(clip)];
    const { bits, subW, subH } = clip.format;
    return byField(clip, order, (pictures, parity) => {
      const guides = guideOf(pictures);
      const [columns, rows] = [2 ** subW, 2 ** subH * (parity === undefined ? 1 : 2)];
      return deriveClip(pictures, { reads: [pictures, guides, misfits, cuts] }, async (n, job) => {
        const [frame, misfit] = await Promise.all([job.frame(pictures, n), misfitAround(job, misfits, cuts, n)]);
        const share = shiftShare(misfit, clip);
        const left = (amount * (set.right ?? share * misfit.right)) / columns;
        const up = (amount * (set.down ?? share * misfit.down)) / rows;
        const strength = set.tighten ? amount * smearShare(misfit, clip) : 0;
        if (left === 0 && up === 0 && strength === 0) return frame;

        const [luma, ...chroma] = frame.planes;
        const newPlanes = (bytes: number) => chroma.map((plane) => job.plane(plane, bytes));
        const targets = newPlanes(clip.format.bytes);
        const [placed, placedBits] = strength > 0 ? [newPlanes(2), 16] : [targets, bits];
        await job.run(
          chroma.flatMap((plane, index) =>
            moved(job, { plane: placed[index], bits: placedBits }, { plane, bits }, left, up),
          ),
        );
        if (strength > 0) {
          const [guide] = (await job.frame(guides, n)).planes;
          await tighten(job, targets, bits, placed, guide, misfit.smear / columns, strength);
        }
        return { planes: [luma, ...targets], props: frame.props };
      });
    });
  },
});
