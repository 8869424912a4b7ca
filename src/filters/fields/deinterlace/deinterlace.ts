import { kernels } from '#kernels/deinterlace';
import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { at } from '../../../engine/frame.ts';
import { choice, clip, float, INTEGER } from '../../../engine/params.ts';
import { withOneStride } from '../../copy-plane.ts';
import { vectorsAt } from '../../motion/motion.ts';
import { degrain, MOST_STRENGTH } from '../../noise/degrain.ts';
import { asFrame, retag } from '../../std/tags/retag.ts';
import { fieldTimeline, isDoubleRate, requireRows } from '../field-param.ts';
import { measuredFieldParam, measureOrder, stated } from '../measured-order.ts';
import { builtInWeights, PASSES, QUALITIES } from './networks.ts';
import { type Estimate, fieldAt, type Fields, runPasses } from './passes.ts';

/** The fields that show whether a picture stands still. */
const NEARBY = [-3, -2, -1, 0, 1, 2, 3];
const AREA_BYTES = 64;

/** A frame for each field: its own rows untouched, and the others from the estimate or from a still neighbour. */
function woven(fields: Fields, { pictures, motions = [] }: Estimate): Clip {
  const { clip } = fields;
  const reads = [clip, pictures, ...motions.map(({ vectors }) => vectors)];
  const changes = { timeline: pictures.timeline, props: { fieldOrder: 'progressive' }, reads } as const;
  return deriveClip(clip, changes, async (n, job) => {
    const [{ frame, kept }, rebuilt, [back, on], nearby] = await Promise.all([
      fieldAt(job, fields, n),
      job.frame(pictures, n),
      Promise.all(motions.map((motion) => vectorsAt(job, motion, n))),
      Promise.all(NEARBY.map((offset) => job.frame(clip, (n + offset) >> 1))),
    ]);
    const planes = job.planes(clip);
    const work = await Promise.all(
      planes.map(async (target, index) => {
        const { width, height } = target;
        const sources = await withOneStride(
          job,
          nearby.map(({ planes }) => planes[index]),
        );
        const [a, b, c, d, e, f, g] = NEARBY.map((offset, which) =>
          n + offset >= 0 && n + offset < pictures.numFrames ? sources[which].address : 0,
        );
        const rows = [...at(frame.planes[index]), ...at(rebuilt.planes[index])] as const;
        const area = [sources[0].stride, width * clip.format.bytes, height, kept] as const;
        return [
          kernels.weave(...at(target), ...rows, width, height, clip.format.bits, kept),
          kernels.keepStill(...at(target), a, b, c, d, e, f, g, ...area, !!back, !!on, job.scratch(AREA_BYTES)),
        ];
      }),
    );
    await job.run(work.flat());
    return { planes, props: frame.props };
  });
}

/** What a deinterlaced clip was made from. Its frame `n` shows field `n * every`. */
export interface FieldsBehind extends Fields {
  readonly every: 1 | 2;
}

const behind = new WeakMap<Clip, FieldsBehind>();

/** For the repairs that follow, if this clip came straight from the deinterlacer. */
export const fieldsBehind = (clip: Clip): FieldsBehind | undefined => behind.get(clip);

function rebuildFields(clip: Clip, quality: (typeof QUALITIES)[number], field: number, denoise: number): Clip {
  requireRows(clip, 2);
  // At the same rate, the fields that are not shown still lend their detail.
  const fields = { clip, field: isDoubleRate(field) ? field : field === -1 ? -2 : field + 2 };
  const estimate = runPasses(fields, PASSES[quality], builtInWeights);
  const doubled = degrain({ clip: woven(fields, estimate), strength: denoise });
  const result = isDoubleRate(field)
    ? doubled
    : deriveClip(doubled, { timeline: fieldTimeline(clip, field) }, (n, job) => job.frame(doubled, 2 * n));
  behind.set(result, { ...fields, every: isDoubleRate(field) ? 1 : 2 });
  return result;
}

export const deinterlace = defineFilter({
  id: 'reweave.Deinterlace',
  title: 'Deinterlace',
  summary: 'Removes the comb lines of interlaced video, and follows the motion to keep it sharp and steady.',
  group: 'Interlacing',
  keywords: ['qtgmc', 'interlaced', 'combing', 'comb lines', 'bob', 'vhs', 'dv'],
  credit: 'Reweave',
  params: {
    clip: clip({ accepts: INTEGER }),
    quality: choice(QUALITIES, {
      default: 'balanced',
      label: 'Quality',
      labels: ['Fast', 'Balanced', 'Best'],
      doc: 'Each step up gives cleaner edges and finer detail. Best takes over three times as long as balanced.',
    }),
    field: measuredFieldParam,
    denoise: float({
      default: 0,
      min: 0,
      max: MOST_STRENGTH,
      label: 'Denoise',
      doc: 'Also averages noise away along the motion. 0 is off, 2 suits a digital camcorder, and 4 to 8 suits analogue tape.',
    }),
  },
  create: ({ clip, quality, field, denoise }) => rebuildFields(clip, quality, stated('field', field), denoise),
  async analyse({ clip, quality, field, denoise }, context) {
    if (typeof field === 'number') return rebuildFields(clip, quality, field, denoise);
    const order = await measureOrder(clip, context);
    if (order !== 'progressive') {
      return rebuildFields(clip, quality, Number(order === 'tff') + (field === 'auto' ? 2 : 0), denoise);
    }
    return degrain({ clip: retag(clip, (props) => asFrame(props, order)), strength: denoise });
  },
});
