import { CELL, integratedLoudness, readLevels } from '../filters/sound/levels.ts';
import { quantile, sum } from '../engine/statistics.ts';
import type { SoundKind } from './finding.ts';
import { listen, most } from './listening.ts';

/** In LUFS. Television is at -23, and a film's mix may be meant to be as low as -31. */
const TELEVISION = -23;
const QUIET = -32;
const SURELY_QUIET = -36;
/** The level is compared between stretches of this many cells: about a tenth of a second. */
const STRETCH = 20;
/** Speech and music rise and fall by at least this factor of power. The noise of a blank tape does not. */
const LIVELY = 2;

function isLively(energies: Float32Array): boolean {
  const stretches = Float64Array.from({ length: energies.length / STRETCH }, (_, n) =>
    sum([...energies.subarray(n * STRETCH, (n + 1) * STRETCH)]),
  ).sort();
  return quantile(stretches, 0.95) > LIVELY * quantile(stretches, 0.1);
}

export const quiet: SoundKind = {
  kind: 'quiet',
  async examine(sound, context) {
    const passages = await listen(sound, 'loudness', context, ({ first, count }, job) =>
      readLevels(job, sound, [[Math.floor(first / CELL), Math.floor((first + count) / CELL)]]),
    );
    const energies = Float32Array.from(passages.flatMap((passage) => [...passage.energies]));
    const loudness = integratedLoudness(energies, sound.sampleRate);
    if (loudness === -Infinity || loudness > QUIET) return undefined;
    return {
      title: 'Very quiet',
      summary: `It is about ${Math.round(TELEVISION - loudness)} dB quieter than television.`,
      sure: loudness < SURELY_QUIET && passages.some((passage) => isLively(passage.energies)),
      seconds: most(passages, (passage) => sum([...passage.energies])).seconds,
      steps: [{ filter: 'sound.Loudness' }],
    };
  },
};
