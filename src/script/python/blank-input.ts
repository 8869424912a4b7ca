import type { Rational } from '../../engine/rational.ts';

const SIDE = 16;
const [BLACK, GREY] = [16, 128];
/** So that it is small enough for the studio to store. */
const MOST_FRAMES = 80_000;

/** What a timeline says of its frames, as plain data. */
export interface Pace {
  readonly length: number;
  readonly fps: Rational | null;
}

/**
 * The main input of a project whose script has no video, or none yet: black, under the script's name. The studio's
 * timeline is that of the main input, so it takes the `pace` of the script's output.
 */
export function blankInput(name: string, pace?: Pace): File {
  const { num, den } = pace?.fps ?? { num: 25, den: 1 };
  const samples = new Uint8Array(1.5 * SIDE ** 2).fill(GREY).fill(BLACK, 0, SIDE ** 2);
  const frame = Uint8Array.from([...new TextEncoder().encode('FRAME\n'), ...samples]);
  const frames = new Uint8Array(frame.length * Math.min(pace?.length ?? 1, MOST_FRAMES));
  for (let at = 0; at < frames.length; at += frame.length) frames.set(frame, at);
  return new File([`YUV4MPEG2 W${SIDE} H${SIDE} F${num}:${den} Ip A1:1 C420mpeg2\n`, frames], name, {
    lastModified: 0,
  });
}
