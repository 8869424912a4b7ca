// Plays a sound from any moment, at any speed, pitch and all.
import { kernels } from '#kernels/sound';
import type { Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import { type Table, table } from '../../engine/kernel.ts';
import type { GraphNode } from '../../engine/node.ts';
import { addressOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../engine/sound/sound.ts';
import { sincRow } from './sinc.ts';

/** Sample `n` of the result is the sound at `from + n * step`, in its own samples. */
export interface Pace {
  readonly from: number;
  readonly step: number;
}

/** A sound at another pace. It has no ends of its own, so that a join can read past them. */
export interface Paced extends GraphNode {
  read(job: Job, first: number, count: number): Promise<Plane>;
}

/** These pass 91% of the band (20 kHz at 44.1), and hold aliases 95 dB down. */
const [TAPS, CUTOFF, BETA] = [128, 0.955, 9.5];
const PHASES = 256;
/** The filter widens with the step, up to here. */
const WIDEST = 32;

const filters = new Map<number, Table>();

function filterOf(taps: number): Table {
  const row = (phase: number) => sincRow(taps, phase / PHASES, (CUTOFF * TAPS) / taps, BETA);
  const filter =
    filters.get(taps) ?? table(() => new Float32Array(Array.from({ length: PHASES + 1 }, (_, n) => row(n)).flat()));
  filters.set(taps, filter);
  return filter;
}

/** At its own speed, a sound moves by whole samples and is otherwise untouched. */
export function resampled(sound: Sound, { from, step }: Pace): Paced {
  const inputs = [sound];
  if (step === 1)
    return { inputs, read: (job, first, count) => readWindow(job, sound, Math.round(from) + first, count) };
  const taps = 4 * Math.round((TAPS * Math.min(Math.max(step, 1), WIDEST)) / 4);
  return {
    inputs,
    async read(job, first, count) {
      const position = from + first * step;
      const start = Math.floor(position);
      const window = await readWindow(job, sound, start - taps / 2, Math.ceil(count * step) + taps + 2);
      const [output, filter] = [newSamples(job, sound.channels, count), job.address(filterOf(taps))];
      const run = (channel: number) => {
        const [target, source] = [addressOf(output, channel), addressOf(window, channel, taps / 2)];
        return job.run(kernels.resample(target, source, count, position - start, step, filter, PHASES, taps));
      };
      await Promise.all(Array.from({ length: sound.channels }, (_, channel) => run(channel)));
      return output;
    },
  };
}

export function atSampleRate(sound: Sound, sampleRate: number): Sound {
  if (sampleRate === sound.sampleRate) return sound;
  const step = sound.sampleRate / sampleRate;
  const { inputs, read } = resampled(sound, { from: 0, step });
  const length = Math.max(Math.round(sound.length / step), 1);
  return createSound({ ...sound, sampleRate, length }, inputs, (first, job) => read(job, first, BLOCK));
}
