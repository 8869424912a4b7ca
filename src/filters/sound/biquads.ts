import { kernels } from '#kernels/sound';
import { addressOf, copyWindow, sliceOf } from '../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../engine/sound/sound.ts';

/** A second-order section, with a0 divided out. */
export type Biquad = readonly [b0: number, b1: number, b2: number, a1: number, a2: number];

/** What is left of a section's memory after its run-up: less than a float resolves. */
const FORGOTTEN = 1e-8;

/** How many samples it takes a section to forget. */
function memoryOf([, , , a1, a2]: Biquad): number {
  const discriminant = a1 * a1 - 4 * a2;
  const radius = discriminant < 0 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(discriminant)) / 2;
  if (radius >= 1) throw new RangeError('The filter is not stable.');
  return Math.ceil(Math.log(FORGOTTEN) / Math.log(radius)) + 2;
}

function filtered(input: Sound, sections: readonly Biquad[], returns: boolean): Sound {
  if (sections.length === 0) return input;
  const runUp = sections.reduce((sum, section) => sum + memoryOf(section), 0);
  return createSound(input, [input], async (first, job) => {
    const window = await copyWindow(job, input, first - runUp, runUp + BLOCK + (returns ? runUp : 0));
    const filterPair = (pair: number) => {
      const [a, b] = [2 * pair, Math.min(2 * pair + 1, input.channels - 1)].map((each) => addressOf(window, each));
      const there = sections.map((section) => kernels.biquad(a, b, a, b, window.width, ...section));
      const turn = [...new Set([a, b])].map((channel) => kernels.reverse(channel, window.width));
      return job.run(returns ? [...there, ...turn, ...there, ...turn] : there);
    };
    await Promise.all(Array.from({ length: Math.ceil(input.channels / 2) }, (_, pair) => filterPair(pair)));
    return sliceOf(window, runUp);
  });
}

/** Runs the sections one after another. Each block has a run-up of its own, so it does not depend on the one before. */
export const throughBiquads = (input: Sound, sections: readonly Biquad[]): Sound => filtered(input, sections, false);

/** Runs the sections forwards and then backwards, which doubles their effect and delays no frequency. */
export const bothWays = (input: Sound, sections: readonly Biquad[]): Sound => filtered(input, sections, true);
