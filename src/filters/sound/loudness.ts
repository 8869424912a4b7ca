// Steps that set the gain, moment by moment, from the sound's measured levels.
import { kernels } from '#kernels/sound';
import { defineFilter } from '../../engine/define-filter.ts';
import { measurement } from '../../engine/measurement.ts';
import { float, sound } from '../../engine/params.ts';
import { channelOf, newSamples } from '../../engine/sound/samples.ts';
import { createSound, type Sound } from '../../engine/sound/sound.ts';
import { withGains } from './gain.ts';
import {
  CELL,
  CELLS_IN_BLOCK,
  integratedLoudness,
  keptCells,
  type Levels,
  levelsOf,
  measureKept,
  readLevels,
  toLufs,
} from './levels.ts';

const fromDecibels = (decibels: number): number => 10 ** (decibels / 20);

interface GainRule {
  /** Works out one number from all that is kept. */
  settle(kept: Levels): number;
  /** The gain at the start of each cell. It may depend on the cells up to `seconds` away. */
  curve(levels: Levels, settled: number): Float32Array;
  readonly seconds: number;
}

function following(input: Sound, { settle, curve, seconds }: GainRule): Sound {
  const levels = levelsOf(input);
  const settled = measurement({ inputs: [levels], length: 1 }, async (_, job) =>
    settle(await readLevels(job, input, keptCells(input))),
  );
  const margin = Math.ceil((seconds * input.sampleRate) / CELL) + 2;
  return createSound(input, [input, levels, settled], async (first, job) => {
    const value = await settled.get(job, 0);
    const near = await readLevels(job, input, [[first / CELL - margin, first / CELL + CELLS_IN_BLOCK + margin]]);
    const [edges, gains] = [newSamples(job, 1, CELLS_IN_BLOCK + 1), newSamples(job, 1)];
    channelOf(edges, 0).set(curve(near, value).subarray(margin, margin + CELLS_IN_BLOCK + 1));
    await job.run(kernels.ramps(gains.address, edges.address, CELLS_IN_BLOCK, CELL));
    return withGains(job, input, first, gains);
  });
}

/** Lowers gains until they fall and rise no faster than this many decibels a second. So they fall ahead of a peak. */
function eased(gains: Float32Array, falls: number, rises: number, sampleRate: number): Float32Array {
  const [fall, rise] = [falls, rises].map((speed) => fromDecibels((speed * CELL) / sampleRate));
  for (let cell = 1; cell < gains.length; cell++) gains[cell] = Math.min(gains[cell], gains[cell - 1] * rise);
  for (let cell = gains.length - 2; cell >= 0; cell--) gains[cell] = Math.min(gains[cell], gains[cell + 1] * fall);
  return gains;
}

const LIMITER = { falls: 600, rises: 120, seconds: 0.75 };
/** In dB. Meters disagree about a true peak by this much. */
const HEADROOM = 0.15;
/** In dB. Past this, more gain only flattens the sound, and makes it hardly any louder. */
const MOST_LIMITED = 24;
const CLOSE_ENOUGH = 0.02;

function limited({ peaks }: Levels, gain: number, ceiling: number, sampleRate: number): Float32Array {
  const gains = new Float32Array(peaks.length);
  for (let cell = 0; cell < peaks.length; cell++)
    gains[cell] = Math.min(gain, ceiling / Math.max(peaks[cell], peaks[Math.max(cell - 1, 0)]));
  return eased(gains, LIMITER.falls, LIMITER.rises, sampleRate);
}

/** The gain that gives the target once the limiter has taken its share, found by trying it on the levels. */
function gainFor(kept: Levels, target: number, ceiling: number, sampleRate: number): number {
  const plain = target - integratedLoudness(kept.energies, sampleRate);
  if (!Number.isFinite(plain)) return 1;
  function shortfall(decibels: number): number {
    const gains = limited(kept, fromDecibels(decibels), ceiling, sampleRate);
    for (let cell = 0; cell < gains.length; cell++)
      gains[cell] *= gains[Math.min(cell + 1, gains.length - 1)] * kept.energies[cell];
    return target - integratedLoudness(gains, sampleRate);
  }
  let [low, high, tried] = [plain - MOST_LIMITED, plain + MOST_LIMITED, plain];
  while (high - low > CLOSE_ENOUGH) {
    const missing = shortfall(tried);
    if (Math.abs(missing) < CLOSE_ENOUGH) break;
    if (missing > 0) low = tried;
    else high = tried;
    tried = (low + high) / 2;
  }
  return fromDecibels(tried);
}

function atLoudness({ sound, target, peak }: { sound: Sound; target: number; peak: number }): Sound {
  const ceiling = fromDecibels(peak - HEADROOM);
  return following(sound, {
    settle: (kept) => gainFor(kept, target, ceiling, sound.sampleRate),
    curve: (levels, gain) => limited(levels, gain, ceiling, sound.sampleRate),
    seconds: LIMITER.seconds,
  });
}

export const loudness = defineFilter({
  id: 'sound.Loudness',
  title: 'Set the loudness',
  summary: 'Brings what is kept to a standard loudness (EBU R 128), and holds down the peaks that would then clip.',
  group: 'Sound',
  params: {
    sound: sound({ followsCut: true }),
    target: float({
      default: -23,
      min: -40,
      max: -10,
      unit: 'LUFS',
      doc: '-23 is the standard of television. -16 suits phones and the web.',
    }),
    peak: float({ default: -1, min: -9, max: 0, unit: 'dB', advanced: true, doc: 'The highest true peak.' }),
  },
  create: atLoudness,
  analyse: (args, context) => measureKept(args.sound, context).then(() => atLoudness(args)),
});

const COMPRESSOR = { falls: 150, rises: 20, seconds: 1.5 };
/** In dB. At the speed above, it is forgotten within the seconds that a block looks back. */
const MOST_COMPRESSED = 24;
/** The level is a mean over this many seconds on each side. */
const AVERAGED = 0.05;
/** In dB: compression sets in gradually, over this much around the threshold. */
const KNEE = 10;

function compressed({ sound, ratio, threshold }: { sound: Sound; ratio: number; threshold: number }): Sound {
  const reach = Math.ceil((AVERAGED * sound.sampleRate) / CELL);
  const lessAt = (over: number) =>
    (1 - 1 / ratio) * (over > KNEE / 2 ? over : Math.max(over + KNEE / 2, 0) ** 2 / (2 * KNEE));
  return following(sound, {
    settle: ({ energies }) => integratedLoudness(energies, sound.sampleRate),
    curve({ energies }, usual) {
      const gains = energies.map((_, cell) => {
        let sum = 0;
        for (let near = cell - reach; near < cell + reach; near++) sum += energies[near] ?? 0;
        const less = lessAt(toLufs(sum / (2 * reach)) - usual - threshold);
        return Number.isFinite(usual) ? fromDecibels(-Math.min(less, MOST_COMPRESSED)) : 1;
      });
      return eased(gains, COMPRESSOR.falls, COMPRESSOR.rises, sound.sampleRate);
    },
    seconds: COMPRESSOR.seconds,
  });
}

export const compress = defineFilter({
  id: 'sound.Compress',
  title: 'Even out loud and quiet',
  summary: 'Gently turns the loud passages down, so that the quiet ones can be heard. Set the loudness after it.',
  group: 'Sound',
  params: {
    sound: sound({ followsCut: true }),
    ratio: float({
      default: 2,
      min: 1,
      max: 10,
      doc: 'At 2, what is 10 dB over the threshold comes out 5 dB over it.',
    }),
    threshold: float({
      default: -6,
      min: -24,
      max: 12,
      unit: 'dB',
      advanced: true,
      doc: 'Where it sets in, counted from the loudness of the whole.',
    }),
  },
  create: compressed,
  analyse: (args, context) => measureKept(args.sound, context).then(() => compressed(args)),
});
