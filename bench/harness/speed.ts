const ROUND_SECONDS = 0.7;
const ROUNDS = 3;

/** Frames a second: the best of a few rounds. `time` gives the seconds that a number of frames takes. */
export async function bestSpeed(time: (frames: number) => number | Promise<number>, step = 1): Promise<number> {
  // The short rounds that find the right length also warm up the compiler.
  let frames = step;
  for (let seconds = await time(frames); seconds < ROUND_SECONDS / 2; seconds = await time(frames)) {
    frames *= Math.ceil(Math.min(ROUND_SECONDS / Math.max(seconds, 0.001), 8));
  }
  let best = 0;
  for (let round = 0; round < ROUNDS; round++) best = Math.max(best, frames / (await time(frames)));
  return best;
}
