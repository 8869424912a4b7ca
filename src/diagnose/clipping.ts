import { BLOCK } from '../engine/sound/sound.ts';
import { ceilingsAt, levelCounts } from '../filters/sound/repair/ceilings.ts';
import { declip } from '../filters/sound/repair/declip.ts';
import { decibels, sum } from '../engine/statistics.ts';
import type { SoundKind } from './finding.ts';
import { changesBy, listen, most } from './listening.ts';

/** The power of what was cut off, over that of the sound. */
const WORTH_A_WORD = 10 ** -4.5;
const SURE = 10 ** -3.3;
const SURE_EXCESS = 2.2;
/** Decibels left above the highest rebuilt peak, for those in the parts that were not listened to. */
const SPARE = 1;
/** Ceilings are looked up at every so many blocks, as each is found from those around it. */
const EVERY = 4;

export const clipping: SoundKind = {
  kind: 'clipping',
  async examine(sound, context) {
    const passages = await changesBy(declip({ sound }), 'clipping', sound, context);
    const share = sum(passages.map((each) => each.share)) / passages.length;
    if (share < WORTH_A_WORD) return undefined;
    const counts = levelCounts(sound);
    const tops = await listen(
      sound,
      'ceilings',
      { ...context, onProgress: undefined },
      async ({ first, count }, job) => {
        const blocks = Array.from(
          { length: Math.ceil(count / BLOCK / EVERY) },
          (_, n) => Math.floor(first / BLOCK) + n * EVERY,
        );
        const found = await Promise.all(blocks.map((n) => ceilingsAt(job, counts, n)));
        return { looks: blocks.length, ceilings: found.flat().flatMap((ceiling) => ceiling ?? []) };
      },
      [counts],
    );
    const ceilings = tops.flatMap((each) => each.ceilings);
    const clipped = (all: typeof ceilings) => sum(all.map(({ count }) => count));
    // A limiter rounds peaks off on purpose, and after a coarse codec clipping looks the same.
    const isFlat = clipped(ceilings.filter(({ excess }) => excess > SURE_EXCESS)) > clipped(ceilings) / 2;
    // Here and there a held vowel or note looks like a ripple on a ceiling.
    if (!isFlat && ceilings.length < sum(tops.map(({ looks }) => looks)) / 4) return undefined;
    const worst = most(passages, (each) => each.share);
    const over = decibels(Math.max(...passages.map(({ peak }) => peak)) ** 2) + SPARE;
    return {
      title: 'Clipping',
      summary: isFlat
        ? 'It was recorded too loud, so its peaks are cut off, which sounds harsh.'
        : 'Its peaks are flattened, by too high a recording level or on purpose, to make it louder.',
      sure: isFlat && share > SURE,
      seconds: worst.seconds + most(worst.runs, ({ size }) => size).seconds,
      // Without room for them, the rebuilt peaks would be cut off again.
      steps: [
        { filter: 'sound.Declip' },
        ...(over > 0 ? [{ filter: 'sound.Gain', args: { gain: -Math.ceil(over) } }] : []),
      ],
    };
  },
};
