import { createClip, MAX_SIDE } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { formatNamed } from '../../../engine/format.ts';
import { bool, clip, format, int } from '../../../engine/params.ts';
import { DEFAULT_PROPS } from '../../../engine/props.ts';
import { divide, rational, toNumber } from '../../../engine/rational.ts';
import { constantTimeline, durationOf, type Timeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { fillPlane } from '../../fill-plane.ts';
import { asFamily } from '../tags/retag.ts';
import { MAX_FRAMES, MAX_RATE_TERM } from '../time/limits.ts';
import { checkColour, colourParam, samplesFor } from './colour-param.ts';

const DEFAULT_SHAPE = { format: formatNamed('RGB24'), width: 640, height: 480 };
const DEFAULT_FPS = rational(24);
const DEFAULT_SECONDS = 10;

function silentTimeline(model?: Timeline, length?: number, fpsnum?: number, fpsden?: number): Timeline {
  if (fpsnum === undefined && fpsden !== undefined) throw new UserError('fpsden needs fpsnum too.');
  if (model && fpsnum === undefined && (length ?? model.length) === model.length) return { ...model, spans: () => [] };
  const modelFps = model && (model.fps ?? divide(rational(model.length), durationOf(model)));
  const fps = fpsnum === undefined ? (modelFps ?? DEFAULT_FPS) : rational(fpsnum, fpsden);
  const usualLength = Math.min(Math.max(Math.floor(DEFAULT_SECONDS * toNumber(fps)), 1), MAX_FRAMES);
  return constantTimeline(length ?? model?.length ?? usualLength, fps);
}

export const blankClip = defineFilter({
  id: 'std.BlankClip',
  title: 'Blank clip',
  summary: 'Makes silent frames of one colour, to join to or mix with other clips.',
  group: 'Building blocks',
  params: {
    clip: clip({ optional: true, doc: 'A clip whose size, format, length and rate are the defaults.' }),
    width: int({ optional: true, min: 1, max: MAX_SIDE, unit: 'px', doc: "The width: the clip's, or else 640." }),
    height: int({ optional: true, min: 1, max: MAX_SIDE, unit: 'px', doc: "The height: the clip's, or else 480." }),
    format: format({ optional: true, advanced: true, doc: "The pixel format: the clip's, or else RGB24." }),
    length: int({
      optional: true,
      min: 1,
      max: MAX_FRAMES,
      doc: "The number of frames: the clip's, or else ten seconds' worth.",
    }),
    fpsnum: int({
      optional: true,
      advanced: true,
      min: 1,
      max: MAX_RATE_TERM,
      doc: "The frame rate's numerator. The rate is the clip's, or else 24.",
    }),
    fpsden: int({
      optional: true,
      advanced: true,
      min: 1,
      max: MAX_RATE_TERM,
      doc: "The frame rate's denominator, 1 by default.",
    }),
    color: colourParam,
    keep: bool({
      optional: true,
      advanced: true,
      noEffect: true,
      doc: 'Has no effect: all frames always share one picture.',
    }),
  },
  create({ clip, length, fpsnum, fpsden, color, ...given }) {
    const model = clip ?? DEFAULT_SHAPE;
    const shape = {
      format: given.format ?? model.format,
      width: given.width ?? model.width,
      height: given.height ?? model.height,
    };
    checkColour(color, shape.format);
    const timeline = silentTimeline(clip?.timeline, length, fpsnum, fpsden);
    const family = shape.format.family;
    const tags = clip?.format.family === family ? clip.props : { ...(clip?.props ?? DEFAULT_PROPS), range: undefined };
    const info = { ...shape, timeline, props: asFamily(tags, family) };
    const samples = samplesFor(color, shape.format, info.props);
    const picture = createClip(info, async (_, job) => {
      const planes = job.planes(shape);
      await job.run(planes.map((plane, index) => fillPlane(plane, shape.format, samples[index])));
      return { planes };
    });
    return createClip({ ...info, reads: [picture] }, (_, job) => job.frame(picture, 0));
  },
});
