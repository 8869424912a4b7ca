// Makes one sound from stretches of others: the parts of a recording, or what a cut keeps.
import { kernels } from '#kernels/sound';
import { measurement } from '../../engine/measurement.ts';
import { addressOf, channelOf, channelsOf, newSamples, sliceOf } from '../../engine/sound/samples.ts';
import {
  BLOCK,
  createSound,
  type SampleRange,
  type Sound,
  type SoundFormat,
  type SoundInfo,
} from '../../engine/sound/sound.ts';
import { type Pace, resampled } from './resample.ts';
import { stretched } from './stretch.ts';

/** Samples `first` up to `end` of the result. Its pace counts from `first`. */
export interface Excerpt extends Pace {
  readonly sound: Sound;
  readonly first: number;
  readonly end: number;
}

export interface SpliceOptions {
  readonly keepsPitch?: boolean;
  /** Cross-fades wherever the sound would click. The result's own ends are left as they are. */
  readonly smooth?: boolean;
}

/** A cross-fade reaches this many seconds to each side of a cut. */
const CROSS_FADE = 0.002;

const continues = (a: Excerpt, b: Excerpt): boolean =>
  a.sound === b.sound && a.end === b.first && Math.abs(a.from + (a.end - a.first) * a.step - b.from) <= 1;

/** In order, with those that continue each other at one speed joined. */
function joined(excerpts: readonly Excerpt[]): Excerpt[] {
  const result: Excerpt[] = [];
  for (const excerpt of excerpts.filter(({ first, end }) => first < end)) {
    const last = result.at(-1);
    const isUnbroken = last?.step === 1 && excerpt.step === 1 && continues(last, excerpt);
    if (isUnbroken) result[result.length - 1] = { ...last, end: excerpt.end };
    else result.push(excerpt);
  }
  return result;
}

/** How many samples on each side of a cut it is judged by. */
const AROUND = 128;

/** Whether the wave bends more sharply where two runs meet than anywhere near. In noise or silence it does not. */
function clicks(ending: Float32Array, starting: Float32Array): boolean {
  const wave = [...ending, ...starting];
  const bends = wave.slice(2).map((next, n) => Math.abs(next - 2 * wave[n + 1] + wave[n]));
  return Math.max(...bends.splice(AROUND - 2, 2)) > Math.max(...bends);
}

/** Where one excerpt fades out and the next fades in. They overlap as far as their sounds go on past the cut. */
function fadesBetween(
  at: number,
  before: Excerpt | undefined,
  after: Excerpt | undefined,
  most: number,
): Record<'fall' | 'rise', SampleRange> {
  const halves = [before, after].map((side) => (side ? Math.floor((side.end - side.first) / 2) : most));
  const reach = Math.min(most, ...halves);
  const spare = (samples: number) => Math.max(Math.min(Math.floor(samples), reach), 0);
  if (before && after) {
    const tail = (before.sound.length - before.from) / before.step - (at - before.first);
    const overlap = [at - spare(after.from / after.step), at + spare(tail)] as const;
    if (overlap[1] - overlap[0] >= reach) return { fall: overlap, rise: overlap };
  }
  return { fall: [at - reach, at], rise: [at, at + reach] };
}

/** Stands in for a track whose steps are only being checked. Its length is in seconds. */
export const silence = (format: SoundFormat, seconds = 3600): Sound =>
  spliced({ ...format, length: Math.max(Math.round(seconds * format.sampleRate), 1) }, []);

/** The excerpts are in order and do not overlap. Between them there is silence. */
export function spliced(info: SoundInfo, given: readonly Excerpt[], { keepsPitch, smooth }: SpliceOptions = {}): Sound {
  const excerpts = joined(given);
  const [only] = excerpts;
  const isWhole = excerpts.length === 1 && only.first === 0 && only.end === info.length && only.from === 0;
  if (isWhole && only.step === 1 && only.sound.length === info.length) return only.sound;

  const reach = smooth ? Math.round(CROSS_FADE * info.sampleRate) : 0;
  const fadesAt = (at: number, before?: Excerpt, after?: Excerpt) =>
    fadesBetween(
      at,
      before?.end === at ? before : undefined,
      after?.first === at ? after : undefined,
      at > 0 && at < info.length ? reach : 0,
    );
  const parts = excerpts.map((excerpt, index) => {
    const { sound, first, end } = excerpt;
    const [{ rise }, { fall }] = [
      fadesAt(first, excerpts[index - 1], excerpt),
      fadesAt(end, excerpt, excerpts[index + 1]),
    ];
    const paced = keepsPitch ? stretched(sound, excerpt, end - first) : resampled(sound, excerpt);
    return { index, first, end, rise, fall, paced };
  });
  const sources = [...new Set(parts.flatMap(({ paced }) => paced.inputs))];
  // Value `n` says whether part `n` can follow the one before with no fade.
  const seamless = measurement({ inputs: sources, length: parts.length }, async (n, job) => {
    const [before, after] = [parts[n - 1], parts[n]];
    if (before?.end !== after.first) return false;
    const sides = [
      before.paced.read(job, before.end - before.first - AROUND, AROUND),
      after.paced.read(job, 0, AROUND),
    ];
    const [ending, starting] = (await Promise.all(sides)).map(channelsOf);
    return !ending.some((samples, channel) => clicks(samples, starting[channel]));
  });

  return createSound(info, [...sources, seamless], async (start, job) => {
    const stop = Math.min(start + BLOCK, info.length);
    const isNear = ({ rise, fall }: (typeof parts)[number]) => rise[0] < stop && fall[1] > start;
    const isHard = async ([from, to]: SampleRange, n: number) =>
      from < to && from < stop && to > start && n < parts.length && seamless.get(job, n);
    const settled = parts.filter(isNear).map(async (part) => ({
      ...part,
      rise: (await isHard(part.rise, part.index)) ? ([part.first, part.first] as const) : part.rise,
      fall: (await isHard(part.fall, part.index + 1)) ? ([part.end, part.end] as const) : part.fall,
    }));
    const near = (await Promise.all(settled)).filter(isNear);
    if (near.length === 1 && near[0].rise[1] <= start && near[0].fall[0] >= stop)
      return near[0].paced.read(job, start - near[0].first, BLOCK);
    // Kernels work in fours, so both planes have room past their ends.
    const [output, gains] = [newSamples(job, info.channels, BLOCK + 4), newSamples(job, 1, BLOCK + 4)];
    for (const samples of channelsOf(output)) samples.fill(0);
    for (const { first, rise, fall, paced } of near) {
      const [from, to] = [Math.max(rise[0], start), Math.min(fall[1], stop)];
      const count = 4 * Math.ceil((to - from) / 4);
      const source = await paced.read(job, from - first, count);
      const row = channelOf(gains, 0).fill(0);
      for (let n = from; n < to; n++) {
        const share = Math.min((n + 0.5 - rise[0]) / (rise[1] - rise[0]), (fall[1] - n - 0.5) / (fall[1] - fall[0]));
        row[n - from] = share < 1 ? Math.sin((Math.PI / 2) * share) ** 2 : 1;
      }
      const add = (channel: number) =>
        kernels.addGrain(addressOf(output, channel, from - start), addressOf(source, channel), gains.address, count);
      await job.run(Array.from({ length: info.channels }, (_, channel) => add(channel)));
    }
    return sliceOf(output, 0);
  });
}
