// VIVTC's decimator. It measures as TDecimate does, takes no hints, and in a cycle with no duplicate drops at a cut.
import { deriveClip } from '../../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../../engine/define-filter.ts';
import { measurement } from '../../../engine/measurement.ts';
import { bool, clip, file, float, int, INTEGER } from '../../../engine/params.ts';
import { withProps } from '../../../engine/props.ts';
import { resampleTimeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { requireLength } from '../../checks.ts';
import { checkBlockSize } from '../block-grid.ts';
import { type Change, measureChanges } from '../tdecimate/metrics.ts';
import { TDECIMATE_PARAMS } from '../tdecimate/params.ts';
import { readOverrides } from '../tdecimate/plan.ts';

const percentage = { min: 0, max: 100, unit: '%', advanced: true } as const;

const PARAMS = {
  clip: clip({ accepts: INTEGER }),
  cycle: int({ default: 5, min: 2, max: 25, label: 'One out of every', doc: 'One in 5 undoes 3:2 pulldown.' }),
  chroma: TDECIMATE_PARAMS.chroma,
  dupthresh: float({ default: 1.1, ...percentage, doc: 'A frame whose blocks all differ by less is a duplicate.' }),
  scthresh: float({ default: 15, ...percentage, doc: 'A frame that differs by more as a whole starts a scene.' }),
  blockx: TDECIMATE_PARAMS.blockx,
  blocky: TDECIMATE_PARAMS.blocky,
  clip2: TDECIMATE_PARAMS.clip2,
  ovr: file({ optional: true, advanced: true, label: 'Overrides', doc: 'Marks frames to be dropped with -.' }),
  dryrun: bool({
    default: false,
    advanced: true,
    doc: 'Drops nothing, and sets VDecimateDrop, VDecimateMaxBlockDiff and VDecimateTotalDiff on each frame.',
  }),
};

/** Differences are on the 8-bit scale. */
const PEAK = 255;

function pickDrop(frames: readonly Change[], args: Arguments<typeof PARAMS>): number {
  const { clip, blockx, blocky } = args;
  // The first frame repeats nothing, and starts a scene.
  const peaks = frames.map(({ n, peak }) => (n === 0 ? (frames.at(1)?.peak ?? 0) : peak));
  const least = Math.min(...peaks);
  const cut = frames.findLast(
    ({ n, total }) => n === 0 || total > (PEAK * clip.width * clip.height * args.scthresh) / 100,
  );
  const hasDuplicate = least < Math.floor((PEAK * blockx * blocky * args.dupthresh) / 100);
  return (cut && !hasDuplicate ? cut : frames[peaks.indexOf(least)]).n;
}

export const vdecimate = defineFilter({
  id: 'vivtc.VDecimate',
  title: 'Drop repeated frames as VIVTC does',
  summary: 'For scripts that were written for it. "Drop repeated frames" also goes by the matches that were made.',
  group: 'Building blocks',
  credit: 'Fredrik Mellbin, after Kevin Stone (tritical)',
  params: PARAMS,
  create(args) {
    const { clip, clip2 = clip, cycle } = args;
    checkBlockSize(args);
    requireLength('clip2', clip2, clip.numFrames);
    const overrides = readOverrides(args);
    if (overrides.video.length > 0)
      throw new UserError(`${args.ovr?.name} marks film or video, as only TDecimate can.`);
    const changes = measureChanges(clip, { ...args, nt: 0, hint: false, totalsChroma: true });
    const drops = measurement({ inputs: [changes], length: Math.ceil(clip.numFrames / cycle) }, async (index, job) => {
      const numbers = Array.from(
        { length: Math.min(cycle, clip.numFrames - index * cycle) },
        (_, i) => index * cycle + i,
      );
      const forced = numbers.find((n) => overrides.drop[n]);
      return forced ?? pickDrop(await Promise.all(numbers.map((n) => changes.get(job, n))), args);
    });
    const reads = [clip2, drops, changes];

    if (args.dryrun) {
      const unit = 2 ** (clip.format.bits - 8);
      return deriveClip(clip2, { reads }, async (n, job) => {
        const VDecimateDrop = n === (await drops.get(job, Math.floor(n / cycle)));
        const [{ planes, props }, { peak, total }] = await Promise.all([job.frame(clip2, n), changes.get(job, n)]);
        const extra = { VDecimateDrop, VDecimateMaxBlockDiff: peak * unit, VDecimateTotalDiff: total * unit };
        return { planes, props: withProps(props, { extra }) };
      });
    }
    const length = clip.numFrames - Math.floor(clip.numFrames / cycle);
    const timeline = resampleTimeline(clip.timeline, cycle, cycle - 1, length);
    return deriveClip(clip2, { timeline, reads }, async (n, job) => {
      const index = Math.floor(n / (cycle - 1));
      const frame = n + index;
      return job.frame(clip2, frame < (await drops.get(job, index)) ? frame : frame + 1);
    });
  },
});
