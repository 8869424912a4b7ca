export interface Progress {
  readonly frames: number;
  readonly totalFrames: number;
  /** Frames a second, lately. Undefined at first. */
  readonly speed?: number;
  readonly secondsLeft?: number;
}

const REPORT_MS = 200;
/** The speed is taken over this many reports, as encoders deliver in bursts. */
const WINDOW = 150;

/** Makes a function that passes frames through, and reports on them a few times a second. */
export function progressCounter(
  totalFrames: number,
  signal: AbortSignal,
  report?: (progress: Progress) => void,
): <T>(items: AsyncIterable<T>) => AsyncGenerator<T> {
  return async function* <T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    const marks: { frames: number; time: number }[] = [];
    let frames = 0;
    for await (const item of items) {
      signal.throwIfAborted();
      yield item;
      frames = Math.min(frames + 1, totalFrames);
      const time = performance.now();
      if (time - (marks.at(-1)?.time ?? -Infinity) < REPORT_MS && frames < totalFrames) continue;
      const since = marks.length < WINDOW ? marks.at(0) : marks.shift();
      const speed = since && frames > since.frames ? ((frames - since.frames) * 1000) / (time - since.time) : undefined;
      marks.push({ frames, time });
      report?.({ frames, totalFrames, speed, secondsLeft: speed && (totalFrames - frames) / speed });
    }
  };
}
