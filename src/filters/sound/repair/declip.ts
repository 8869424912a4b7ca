import { kernels } from '#kernels/sound-repair';
import { kernels as plain } from '#kernels/sound';
import type { Job } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import type { KernelCall } from '../../../engine/kernel.ts';
import { float, sound } from '../../../engine/params.ts';
import { addressOf, newSamples, readWindow, sliceOf } from '../../../engine/sound/samples.ts';
import { BLOCK } from '../../../engine/sound/sound.ts';
import { hannWindow } from '../spectra.ts';
import { type Ceiling, ceilingsAt, levelCounts } from './ceilings.ts';
import { fillingSize, patched, SEAM } from './patches.ts';

/** As in wasm/sound/clipping.ts. */
const FACTOR_ROOM = 131072;

/** A rough guess with a short predictor comes first, so that the long one is not fitted to flat tops. */
const ORDERS = [24, 224];

/** `guess` and `source` are the addresses of a block, with `size` samples more on each side. */
function declipCalls(
  job: Job,
  guess: number,
  source: number,
  size: number,
  [above, below]: (Pick<Ceiling, 'level' | 'flat'> | undefined)[],
): KernelCall[] {
  if (!above && !below) return [];
  const levels = [-(below?.level ?? Infinity), above?.level ?? Infinity] as const;
  // What has rippled the tops has left noise beside them too.
  const floor = (above ?? below)?.flat ? 1e-9 : 1e-6;
  const [window, work] = [
    job.address(hannWindow(size)),
    job.scratch(8 * (FACTOR_ROOM + 5 * size + 8 * ORDERS[1] + 64)),
  ];
  const hop = size / 2;
  return ORDERS.flatMap((order, round) => {
    // The first round's pieces straddle the second's.
    const shift = round === 0 ? hop / 2 : 0;
    return Array.from({ length: (BLOCK + 2 * shift) / hop }, (_, piece) => {
      const start = piece * hop - shift;
      return kernels.declip(
        guess,
        source,
        start - SEAM,
        start + hop + SEAM,
        ...levels,
        window,
        size,
        order,
        floor,
        work,
      );
    });
  });
}

export const declip = defineFilter({
  id: 'sound.Declip',
  title: 'Repair clipping',
  summary:
    'Finds peaks that were flattened by too high a level, and rebuilds them. They may then pass full scale, so follow it with a step that sets the level.',
  group: 'Sound',
  credit: 'Interpolation by linear prediction, after Janssen, Veldhuis and Vries',
  params: {
    sound: sound(),
    ceiling: float({
      optional: true,
      min: -60,
      max: 0,
      unit: 'dB',
      advanced: true,
      doc: 'Samples at or above this level are rebuilt. By default it is measured as the sound goes.',
    }),
  },
  create({ sound, ceiling }) {
    const size = fillingSize(sound);
    const counts = levelCounts(sound);
    const given = ceiling === undefined ? undefined : { level: 10 ** (ceiling / 20), flat: false };
    return patched(sound, [counts], async (first, job) => {
      const [window, ceilings] = await Promise.all([
        readWindow(job, sound, first - size, BLOCK + 2 * size),
        given ? Array.from({ length: counts.height }, () => given) : ceilingsAt(job, counts, first / BLOCK),
      ]);
      const guess = newSamples(job, sound.channels, window.width);
      const repair = (channel: number) =>
        job.run([
          plain.scale(addressOf(guess, channel), addressOf(window, channel), window.width, 1),
          ...declipCalls(
            job,
            addressOf(guess, channel, size),
            addressOf(window, channel, size),
            size,
            ceilings.slice(2 * channel),
          ),
        ]);
      await Promise.all(Array.from({ length: sound.channels }, (_, channel) => repair(channel)));
      return sliceOf(guess, size, BLOCK + SEAM);
    });
  },
});
