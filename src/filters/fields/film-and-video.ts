import { type Clip, deriveClip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { clip, INTEGER } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { requireLength, requireShape } from '../checks.ts';
import { deinterlace } from './deinterlace/deinterlace.ts';
import { survey, type SurveyedFrame } from './diagnosis/survey.ts';
import { isTopFirst } from './field-param.ts';
import { measuredOrderParam, settleOrder } from './measured-order.ts';
import { stretchTimeline } from './stretches.ts';
import { tfm } from './tfm/tfm.ts';

/** Frames of one kind that can be spaced evenly: a change of cadence starts another. */
interface Part {
  readonly first: number;
  readonly from: Clip;
  readonly shown: number[];
}

interface Versions {
  readonly clip: Clip;
  readonly film: Clip;
  readonly video: Clip;
}

function partsOf(frames: readonly SurveyedFrame[], { clip, film, video }: Versions): Part[] {
  const parts: Part[] = [];
  for (const { n, scan, phase } of frames) {
    const before = frames[n - 1];
    const continues = before?.scan === scan && before.phase.next === phase.index;
    if (phase.duplicate && continues) continue;
    // Where the rate varies already, only pulldown's uneven steps are to be evened out.
    const steady = clip.timeline.fps !== null || scan === 'telecined' || scan === 'soft';
    if (!steady || !continues) {
      parts.push({
        first: n,
        from: scan === 'interlaced' ? video : phase.kind === 'progressive' ? clip : film,
        shown: [],
      });
    }
    parts[parts.length - 1].shown.push(...(scan === 'interlaced' ? [2 * n, 2 * n + 1] : [n]));
  }
  return parts;
}

function checkVersion(name: string, version: Clip, clip: Clip, rate: number): void {
  requireShape(name, version, clip);
  requireLength(name, version, rate * clip.numFrames);
}

export const filmAndVideo = defineFilter({
  id: 'fields.FilmAndVideo',
  title: 'Restore mixed film and video',
  summary:
    'Reads the whole clip, then gives its film its own frames back and deinterlaces its video at double rate. The frame rate varies.',
  group: 'Interlacing',
  keywords: ['hybrid', 'ivtc', 'vfr'],
  params: {
    clip: clip({ accepts: INTEGER }),
    order: measuredOrderParam,
    film: clip({ optional: true, advanced: true, doc: 'The clip with its fields matched. By default, TFM makes it.' }),
    video: clip({
      optional: true,
      advanced: true,
      doc: 'The clip deinterlaced at double rate. By default, reweave.Deinterlace makes it.',
    }),
  },
  create() {
    throw new UserError('it must read the whole clip first, so it works only as a step.');
  },
  async analyse({ clip, ...given }, context) {
    const order = await settleOrder(given.order, clip, context);
    const topFirst = isTopFirst(order, clip);
    const film = given.film ?? tfm({ clip, order, compensate: true });
    const video = given.video ?? deinterlace({ clip, field: topFirst ? 3 : 2 });
    checkVersion('film', film, clip, 1);
    checkVersion('video', video, clip, 2);
    const frames = await survey(clip, [{ first: 0, count: clip.numFrames }], [topFirst ? 'tff' : 'bff'], context);
    const parts = partsOf(frames, { clip, film, video });
    const stretches = parts.map(({ first, shown }) => ({ first, count: shown.length }));
    const { timeline, locate } = stretchTimeline(clip.timeline, stretches);
    const reads = [clip, film, video];
    return deriveClip(clip, { timeline, props: { fieldOrder: 'progressive' }, reads }, (n, job) => {
      const { index, offset } = locate(n);
      return job.frame(parts[index].from, parts[index].shown[offset]);
    });
  },
});
