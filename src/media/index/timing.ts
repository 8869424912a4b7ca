// Gives every frame a time that rises evenly, whatever the container's clock does.
import { LONGEST_GAP, nearDamage } from './holes.ts';
import type { Coded } from './order.ts';

/** A smaller step back is a muxer's slip. */
const LONGEST_SLIP = 0.1;
/** Where a stream is cut, up to this many frames at the edge lack the B-frames that would come between them. */
const RAGGED_FRAMES = 4;
const LONGEST_RAGGED_GAP = 16;
/** With fewer steps between timestamps than this, the declared rate is the better guess. */
const FEWEST_STEPS = 3;

/** Frames over which the container's clock runs on. */
export interface Stretch {
  readonly pictures: readonly Coded[];
  /** When each starts, in seconds of that clock. */
  readonly times: number[];
}

export interface Clock {
  /** The usual length of a field, in seconds. */
  readonly field: number;
  /** Whether the clock can be set anew to any value, as MPEG's can. */
  readonly jumps: boolean;
  /** Whether a gap stands for repeats of the frame before it, as AVI's dropped frames do. */
  readonly gapsRepeat: boolean;
}

export const fieldsOf = ({ header }: Coded): number => header.fields ?? 2;

export function usualField(shown: readonly Coded[], declaredRate: number): number {
  const steps: number[] = [];
  let [last, fields] = [NaN, 0];
  for (const picture of shown) {
    if (picture.time > last) steps.push((picture.time - last) / fields);
    if (!Number.isNaN(picture.time)) [last, fields] = [picture.time, 0];
    fields += fieldsOf(picture);
  }
  return steps.length < FEWEST_STEPS ? 0.5 / declaredRate : Float64Array.from(steps).sort()[steps.length >> 1];
}

function splitStretches(shown: readonly Coded[], { jumps }: Clock): Stretch[] {
  const stretches = [{ pictures: [] as Coded[], times: [] as number[] }];
  let last = NaN;
  let part = shown[0].part;
  for (const picture of shown) {
    if (picture.part !== part) {
      stretches.push({ pictures: [], times: [] });
      [last, part] = [NaN, picture.part];
    }
    const step = picture.time - last;
    const jumped = step < -LONGEST_SLIP || (jumps && step > LONGEST_GAP && !part?.until);
    if (jumped) {
      // Pictures with no time of their own go with the key that they are stored after.
      const before = stretches[stretches.length - 1];
      const kept = before.pictures.findLastIndex(({ packet }) => packet < picture.packet) + 1 || Infinity;
      stretches.push({ pictures: before.pictures.splice(kept), times: before.times.splice(kept).fill(NaN) });
    }
    const time = step <= 0 && !jumped ? NaN : picture.time;
    const { pictures, times } = stretches[stretches.length - 1];
    pictures.push(picture);
    times.push(time);
    if (!Number.isNaN(time)) last = time;
  }
  return stretches;
}

/** Fills in the missing times by counting fields, squeezed where they would overtake the next known time. */
function interpolate({ pictures, times }: Stretch, field: number): void {
  let known = times.findIndex((time) => !Number.isNaN(time));
  if (known < 0) times[(known = 0)] = 0;
  for (let i = known - 1; i >= 0; i--) times[i] = times[i + 1] - fieldsOf(pictures[i]) * field;
  for (let next = known + 1, fields = 0; next <= times.length; next++) {
    fields += fieldsOf(pictures[next - 1]);
    if (Number.isNaN(times[next])) continue;
    const step = next < times.length ? Math.min(field, (times[next] - times[known]) / fields) : field;
    for (let i = known + 1; i < next; i++) times[i] = times[i - 1] + fieldsOf(pictures[i - 1]) * step;
    [known, fields] = [next, 0];
  }
}

/** How much longer than its fields a frame lasts, if that is a few whole frames. */
function raggedGap({ pictures, times }: Stretch, frame: number, field: number): number {
  const gap = times[frame + 1] - times[frame] - fieldsOf(pictures[frame]) * field;
  const missing = Math.round(gap / (2 * field));
  return missing > 0 && missing <= LONGEST_RAGGED_GAP ? gap : 0;
}

function closeRaggedEnd(stretch: Stretch, field: number): void {
  const { times } = stretch;
  for (let frame = Math.max(0, times.length - 1 - RAGGED_FRAMES); frame < times.length - 1; frame++) {
    const gap = raggedGap(stretch, frame, field);
    for (let later = frame + 1; later < times.length; later++) times[later] -= gap;
  }
}

/** Moves the first frames up to the rest, which keep their times and so their sound. */
function closeRaggedStart(stretch: Stretch, field: number): void {
  const { times } = stretch;
  for (let frame = 0; frame < Math.min(RAGGED_FRAMES, times.length - 1); frame++) {
    const gap = raggedGap(stretch, frame, field);
    for (let earlier = 0; earlier <= frame; earlier++) times[earlier] += gap;
  }
}

/** Repeats a picture over the frames that are missing after it, so that the rate stays constant. */
function fillHoles({ pictures, times }: Stretch, field: number, isRepeated: (picture: Coded) => boolean): Stretch {
  const filled = { pictures: [] as Coded[], times: [] as number[] };
  pictures.forEach((picture, i) => {
    const gap = (times[i + 1] ?? times[i]) - times[i];
    const slots = isRepeated(picture) ? Math.max(1, Math.round(gap / (fieldsOf(picture) * field))) : 1;
    for (let slot = 0; slot < slots; slot++) {
      filled.pictures.push(picture);
      filled.times.push(times[i] + (gap * slot) / slots);
    }
  });
  return filled;
}

/** A stream whose clock may jump may also have been cut anywhere. */
export function timeFrames(shown: readonly Coded[], clock: Clock, cutShort: boolean): Stretch[] {
  const holed = nearDamage(shown);
  return splitStretches(shown, clock).map((stretch) => {
    interpolate(stretch, clock.field);
    if (cutShort || clock.jumps) closeRaggedEnd(stretch, clock.field);
    if (clock.jumps) closeRaggedStart(stretch, clock.field);
    return fillHoles(stretch, clock.field, (picture) => clock.gapsRepeat || holed.has(picture));
  });
}
