// Dot crawl and rainbows. The carrier is found again, so that each can be given back to the signal that it came from.
import { kernels } from '#kernels/composite';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { at, type Frame, type Plane } from '../../engine/frame.ts';
import { floatsAt } from '../../engine/measurement.ts';
import type { FieldOrder } from '../../engine/props.ts';
import { ramp } from '../../engine/statistics.ts';
import { compensate, gridOf, motionOf, stillVectors, vectorsAt } from '../motion/motion.ts';
import { widened, workingPlanes } from '../motion/pictures.ts';
import { fieldClip } from '../repair/by-field.ts';
import { defineRepair } from '../repair/repair.ts';
import { unrepaired } from '../repair/scenes.ts';
import { type Decoder, decodersOf, GROUP, mayBeComposite, notchOf } from './decoder.ts';
import { type Phases, phasesIn } from './phases.ts';
import { described, stored } from './rows.ts';

/** By the distance in frames. Rainbows come round in two frames in NTSC, and in four in PAL, and these cancel both. */
const WEIGHTS = [1, 1, 1 / 2];
/** The power of a change that is still taken for a rainbow, against the power that the luma leads one to expect. */
const LEEWAY = { inTime: 300, inSpace: 600 };
/** How hard a round of filling the notch pulls on the ripples. Above 1, since it finds only part of them. */
const PULL = 1.4;
/** A frame in which the carrier is no clearer than this is left alone, as it may be from another recording. */
const CLARITY = [10, 18] as const;

/** The whole pictures of a clip, or those of one field, with their motion to the next frame. */
function partOf(clip: Clip, parity: number | undefined) {
  const [own, original] = [clip, unrepaired(clip)].map((each) =>
    parity === undefined ? each : fieldClip(each, parity),
  );
  return { pictures: widened(own), motion: motionOf(original, 1, 'rough') };
}

type Part = ReturnType<typeof partOf>;

const valuesOf = (job: Job, { address, width, height }: Plane) => floatsAt(job, address, width * height);

/** The motion to the frames on one `side` of `n`, up to a cut. Adding up single steps saves three searches in four. */
async function motionsFrom(job: Job, { pictures, motion }: Part, n: number, side: number) {
  const found: { offset: number; vectors: Plane }[] = [];
  for (let offset = side; Math.abs(offset) < WEIGHTS.length && n + offset >= 0; offset += side) {
    const step = await vectorsAt(job, motion, Math.min(n + offset, n + offset - side));
    if (!step) break;
    const vectors = stillVectors(job, pictures);
    const [sums, before, steps] = [vectors, found.at(-1)?.vectors ?? vectors, step].map((each) => valuesOf(job, each));
    for (let index = 0; index < sums.length; index++) sums[index] = before[index] + side * steps[index];
    found.push({ offset, vectors });
  }
  return found;
}

/** The address and the count of the frames around `n`, as wasm/composite/chroma.ts reads them. */
async function neighboursOf(job: Job, part: Part, n: number): Promise<[address: number, count: number]> {
  const { pictures } = part;
  const own = await job.frame(pictures, n);
  const found = await Promise.all([-1, 1].map((side) => motionsFrom(job, part, n, side)));
  const neighbours = await Promise.all(
    found.flat().map(async ({ offset, vectors }) => {
      const other = await job.frame(pictures, n + offset);

      const moved = workingPlanes(job, own.planes.slice(1));
      const pairs = [1, 2].map((plane) => ({
        own: own.planes[plane],
        other: other.planes[plane],
        grid: gridOf(pictures, plane),
      }));
      await job.run(moved.map((target, index) => compensate(job, target, { ...pairs[index], vectors, together: 2 })));
      const [weight] = new Uint32Array(Float32Array.of(WEIGHTS[Math.abs(offset)]).buffer);
      return [moved[0].address, ...at(moved[1]), weight];
    }),
  );
  return [stored(job, Uint32Array.of(...neighbours.flat(), 0)), neighbours.length];
}

interface Scene extends Phases {
  readonly frame: Frame;
  readonly decoder: Decoder;

  readonly amount: number;
}

/** The chroma without its rainbows: at the frame's depth, and at 16 bits for the work on the luma. */
async function clearChroma(job: Job, { frame, decoder, phases, amount }: Scene, parts: readonly Part[], n: number) {
  const [luma, ...chroma] = frame.planes;
  const [{ width, height }] = chroma;
  const finePlane = (): Plane => job.plane({ width, height }, 2);
  const [averaged, fine] = [chroma.map(finePlane), chroma.map(finePlane)];
  const powers = job.plane({ width: width + 32, height }, 4);
  const target = described(job, { ...frame, planes: [luma, ...averaged] }, decoder, 16);
  const reach = Math.max(1, Math.round(0.5 / decoder.frequency));
  await Promise.all(
    parts.map(async (part, parity) => {
      const others = [...(await neighboursOf(job, part, n)), WEIGHTS[0], LEEWAY.inTime * amount] as const;
      const picture = described(job, frame, decoder);
      await job.run(
        kernels.clearRainbows(target, ...at(powers), picture, phases, reach, ...others, parity, parts.length),
      );
    }),
  );
  // Rows that followed each other on the wire have opposite rainbows.
  const step = frame.format.subH === 0 ? 2 : parts.length;
  const planes = chroma.map((plane) => job.plane(plane, plane.bytesPerSample));
  const rest = [
    ...at(powers),
    width,
    height,
    frame.format.bits,
    step,
    LEEWAY.inSpace * amount ** 2,
    Math.min(amount, 1),
  ] as const;
  await job.run(
    planes.map((plane, index) =>
      kernels.softenRainbows(...at(plane), fine[index].address, ...at(averaged[index]), ...at(chroma[index]), ...rest),
    ),
  );
  return { planes, fine };
}

async function clearLuma(
  job: Job,
  { frame, decoder, phases, amount }: Scene,
  chroma: readonly Plane[],
): Promise<Plane> {
  const [source] = frame.planes;
  const target = job.plane(source, source.bytesPerSample);
  const cleared = described(job, { ...frame, planes: [source, ...chroma] }, decoder, 16);
  const { dots, band, around } = notchOf(decoder, decoder.ringing);
  const taps = [stored(job, dots), stored(job, band), stored(job, around)] as const;
  const [share, edge] = [Math.min(amount, 1), Math.min(Math.round(3.8 * decoder.ringing), source.width >> 1)];

  const strengths = [
    PULL / Math.sin(Math.PI * decoder.frequency) ** 2,
    share * decoder.gain,
    share * decoder.undoing,
  ] as const;
  await job.rows(source.height, (top, bottom) =>
    kernels.clearLuma(
      ...at(target),
      described(job, frame, decoder),
      cleared,
      phases,
      ...taps,
      ...strengths,
      edge,
      top,
      bottom,
    ),
  );
  return target;
}

function separated(clip: Clip, amount: number, order: FieldOrder): Clip {
  if (!mayBeComposite(clip)) return clip;
  const decoders = decodersOf(clip);
  const parts = (order === 'progressive' ? [undefined] : [0, 1]).map((parity) => partOf(clip, parity));
  const reads = [clip, decoders, ...parts.flatMap(({ pictures, motion }) => [pictures, motion.vectors])];
  return deriveClip(clip, { reads }, async (n, job) => {
    const group = Math.floor(n / GROUP);
    // Where a group's own frames show too little, the one before it stands in.
    const [frame, own] = await Promise.all([job.frame(clip, n), decoders.get(job, group)]);
    const decoder = own ?? (await decoders.get(job, group - 1));
    if (!decoder) return frame;
    const found = await phasesIn(job, frame, decoder);

    const scene = { ...found, frame, decoder, amount: amount * ramp(found.clarity, ...CLARITY) };
    if (scene.amount === 0) return frame;
    const { planes, fine } = await clearChroma(job, scene, parts, n);
    return { planes: [await clearLuma(job, scene, fine), ...planes], props: frame.props };
  });
}

export const fixComposite = defineRepair({
  id: 'reweave.FixComposite',
  title: 'Remove dot crawl and rainbows',
  summary:
    'Takes away the crawling dots on coloured edges and the false colours on fine detail that a composite cable leaves.',
  group: 'Tape and film damage',
  keywords: [
    'composite',
    'dedot',
    'derainbow',
    'cross colour',
    'cross color',
    'cross luma',
    'comb filter',
    'ntsc',
    'pal',
    'laserdisc',
  ],
  params: {},
  repair: ({ clip, amount, order }) => separated(clip, amount, order),
});
