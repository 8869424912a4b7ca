// Looks for hum and for a television's line whistle in a passage.
import { kernels } from '#kernels/sound';
import type { Job } from '../../../engine/clip.ts';
import { addressOf, channelsOf, newSamples, readWindow } from '../../../engine/sound/samples.ts';
import type { Sound, SoundInfo } from '../../../engine/sound/sound.ts';
import { binsOf, hannWindow, sizeFor, twiddles } from '../spectra.ts';
import { fitHum, type Hum, type Spectra } from './hum-model.ts';
import type { Passage } from './passages.ts';
import { median, sum } from '../../../engine/statistics.ts';

export const MAINS = [50, 60];
/** PAL's lines come at 15,625 Hz and NTSC's at 15,734, give or take the speed of a tape. */
const WHISTLE_HERTZ = [15_470, 15_890];
/** How far on each side of a whistle the level around it is taken. */
const BESIDE_HERTZ = [100, 300];
/** 90 dB below full scale. */
const FAINTEST_WHISTLE = 1e-9;
/** In less than about two seconds, hum cannot be told from a note. */
const FEWEST_FRAMES = 20;

export interface Whistle {
  /** Both in hertz. The spread is the standard deviation of its wavering. */
  readonly frequency: number;
  readonly spread: number;
  /** Its mean square, in the channel that has most. */
  readonly power: number;
}

export interface SteadyTones {
  readonly hum?: Hum;
  readonly whistle?: Whistle;
}

/** Long enough to part the overtones of hum, and short enough to fit between words. */
export const humSize = ({ sampleRate }: SoundInfo): number => sizeFor(0.17, sampleRate);

async function spectraOf(job: Job, sound: Sound, first: number, frames: number): Promise<Spectra> {
  const { sampleRate, channels } = sound;
  const size = humSize(sound);
  const bins = binsOf(size);
  const samples = await readWindow(job, sound, first, ((frames + 1) * size) / 2);
  const spectra = newSamples(job, channels, frames * 2 * bins);
  const transform = (channel: number) => {
    const fft = [job.address(hannWindow(size)), size, job.address(twiddles(size)), job.scratch(12 * size)] as const;
    return Array.from({ length: frames }, (_, n) =>
      kernels.forward(addressOf(spectra, channel, n * 2 * bins), addressOf(samples, channel, (n * size) / 2), ...fft),
    );
  };
  await Promise.all(Array.from({ length: channels }, (_, channel) => job.run(transform(channel))));
  const rows = channelsOf(spectra);
  function bin(channel: number, index: number) {
    const angle = (Math.PI * index * (size - 1)) / size;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const series = { re: new Float64Array(frames), im: new Float64Array(frames) };
    for (let n = 0, at = index; n < frames; n++, at += 2 * bins) {
      series.re[n] = rows[channel][at] * cos - rows[channel][at + bins] * sin;
      series.im[n] = rows[channel][at] * sin + rows[channel][at + bins] * cos;
    }
    return series;
  }
  return { sampleRate, size, frames, channels, bin };
}

/** A narrow peak that is there in every quarter of the passage. */
function findWhistle({ sampleRate, size, frames, bin }: Spectra, channel: number): Whistle | undefined {
  const [low, high, near, far] = [...WHISTLE_HERTZ, ...BESIDE_HERTZ].map((hertz) =>
    Math.round((hertz * size) / sampleRate),
  );
  if (high >= size / 2) return undefined;
  const from = low - far;
  const quarters = Array.from({ length: Math.min(high + far, size / 2) - from }, (_, index) => {
    const { re, im } = bin(channel, from + index);
    const powers = [0, 0, 0, 0];
    for (let n = 0; n < frames; n++) powers[Math.floor((4 * n) / frames)] += re[n] ** 2 + im[n] ** 2;
    return powers;
  });
  const whole = quarters.map(sum);
  const peak = whole.indexOf(Math.max(...whole.slice(far, high - from)), far);
  const beside = (powers: number[]) =>
    Math.max(
      median(powers.slice(peak - far, peak - near)) ?? 0,
      median(powers.slice(peak + near, peak + far)) ?? 0,
      1e-8,
    );
  const standsOut = (powers: number[], times: number) =>
    Math.max(...powers.slice(peak - near, peak + near)) > times * beside(powers);
  if (
    !standsOut(whole, 6) ||
    ![0, 1, 2, 3].every((quarter) =>
      standsOut(
        quarters.map((powers) => powers[quarter]),
        3,
      ),
    )
  )
    return undefined;
  const excess = whole.slice(peak - near, peak + near).map((power) => Math.max(power - 2 * beside(whole), 0));
  const meanOf = (value: (index: number) => number) =>
    sum(excess.map((power, index) => power * value(index))) / sum(excess);
  const middle = meanOf((index) => index);
  // The window by itself spreads a tone with a variance of a third of a bin.
  const variance = Math.max(meanOf((index) => (index - middle) ** 2) - 1 / 3, 0);
  return {
    frequency: ((from + peak - near + middle) * sampleRate) / size,
    spread: (Math.sqrt(variance) * sampleRate) / size,
    power: (2 * sum(excess)) / (frames * 0.375 * size * size),
  };
}

export async function findSteadyTones(
  job: Job,
  sound: Sound,
  { first, count }: Passage,
  nominal = MAINS,
): Promise<SteadyTones> {
  const frames = Math.floor((2 * count) / humSize(sound)) - 1;
  if (frames < FEWEST_FRAMES) return {};
  const spectra = await spectraOf(job, sound, first, frames);
  const whistles = Array.from({ length: sound.channels }, (_, channel) => findWhistle(spectra, channel) ?? [])
    .flat()
    .filter(({ power }) => power > FAINTEST_WHISTLE);
  return { hum: fitHum(spectra, nominal), whistle: whistles.sort((a, b) => b.power - a.power)[0] };
}
