// Soft telecine stores film frames, with flags that tell a player which fields to show again.
import { kernels } from '#kernels/copy';
import { type Clip, createClip } from '../engine/clip.ts';
import { at, fieldOf, type Plane } from '../engine/frame.ts';
import { withProps } from '../engine/props.ts';
import { add, multiply, rational, toNumber } from '../engine/rational.ts';
import {
  constantTimeline,
  durationOf,
  frameDuration,
  lastWhere,
  reframeTimeline,
  type Timeline,
} from '../engine/timeline.ts';
import { fieldOrderOf } from './bitstream/parser.ts';
import { INTERLACED, TOP_FIRST, type VideoIndex } from './index/video-index.ts';

/** In film, a picture with a repeat flag is never further away than this. */
const CADENCE_REACH = 2;

export interface Pulldown {
  readonly clip: Clip;
  /** The frame in which a stored picture first shows. */
  frameOf(picture: number): number;
}

function weave(target: Plane, top: Plane, bottom: Plane) {
  return [top, bottom].map((source, parity) => {
    const [to, from] = [fieldOf(target, parity), fieldOf(source, parity)];
    return kernels.copyRows(...at(to), ...at(from), from.width * from.bytesPerSample, from.height);
  });
}

/** The video that a player makes of `stored` by following its repeat flags. */
export function applyPulldown(stored: Clip, { fields, flags, packetOf, videoRate }: VideoIndex): Pulldown {
  if (fields.every((count) => count === 2)) return { clip: stored, frameOf: (picture) => picture };
  const firstField = new Uint32Array(fields.length + 1);
  fields.forEach((count, picture) => (firstField[picture + 1] = firstField[picture] + count));
  const length = Math.ceil(firstField[fields.length] / 2);
  const pictureOf = (field: number) => lastWhere(fields.length, (picture) => firstField[picture] <= field);
  const has = (picture: number, flag: number) => (flags[packetOf[picture]] & flag) !== 0;
  const isFilm = (picture: number) =>
    !has(picture, INTERLACED) &&
    fields.subarray(Math.max(0, picture - CADENCE_REACH), picture + CADENCE_REACH + 1).some((count) => count > 2);

  function time(n: number) {
    if (n === length) return durationOf(stored.timeline);
    const picture = pictureOf(2 * n);
    const share = rational(2 * n - firstField[picture], fields[picture]);
    return add(stored.timeline.time(picture), multiply(frameDuration(stored.timeline, picture), share));
  }
  // Where the stream has holes, the fields do not fill its time.
  const isEven = Math.abs(toNumber(multiply(durationOf(stored.timeline), videoRate)) - length) <= 1;
  const frames: Omit<Timeline, 'spans'> = isEven ? constantTimeline(length, videoRate) : { length, fps: null, time };

  // Doubled and tripled frames of a progressive stream have no fields.
  const hasFields = fields.includes(3);
  const props = withProps(stored.props, hasFields ? { fieldOrder: fieldOrderOf(true, has(0, TOP_FIRST)) } : {});
  const clip = createClip(
    { ...stored, props, timeline: reframeTimeline(stored.timeline, frames), reads: [stored] },
    async (n, job) => {
      const [first, second] = [pictureOf(2 * n), pictureOf(2 * n + 1)];
      const topFirst = has(first, TOP_FIRST) === ((2 * n - firstField[first]) % 2 === 0);
      const pictures = topFirst ? [first, second] : [second, first];
      const [top, bottom] = await Promise.all(pictures.map((picture) => job.frame(stored, picture)));
      const planes = first === second ? top.planes : job.planes(stored);
      if (first !== second) await job.run(planes.flatMap((plane, i) => weave(plane, top.planes[i], bottom.planes[i])));
      const extra = pictures.every(isFilm) ? { FilmPictures: pictures } : undefined;
      return { planes, props: { ...props, ...(hasFields && { fieldOrder: fieldOrderOf(true, topFirst) }), extra } };
    },
  );
  return { clip, frameOf: (picture) => firstField[picture] >> 1 };
}
