// Fits a model of mains hum to a passage: overtones of fixed strength, which all share one wandering phase and level.
// Each reading counts by how little else is there at that moment, so the pauses between words and notes decide.
import { BENDS, CHANGES, smooth } from './smooth.ts';

/** The spectra of Hann windows that overlap by half. */
export interface Spectra {
  readonly sampleRate: number;
  readonly size: number;
  readonly frames: number;
  readonly channels: number;
  /** One bin through time. Its phase is that at the middle of each window. */
  bin(channel: number, index: number): Series;
}

export interface Series {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** One overtone in one channel. The fundamental has the number 1. */
export interface Overtone {
  readonly channel: number;
  readonly number: number;
  re: number;
  im: number;
  /** Its power over that of the error in it. */
  certainty: number;
}

export interface Hum {
  /** In hertz. */
  readonly frequency: number;
  /** For the middle of each window: the radians by which the fundamental is ahead of that frequency, and the level. */
  readonly phases: Float64Array;
  readonly gains: Float64Array;
  readonly overtones: readonly Overtone[];
}

/** Mains is closer than this to its nominal frequency even off a tape, and the nearest notes are twice as far. */
const TOLERANCE = 0.01;
const SEARCH_STEP = 0.02;
const SEARCHED_OVERTONES = 10;
/** Over this long, the overtones that are searched keep their phase in spite of drift. */
const STEADY_SECONDS = 2;
const HIGHEST_HERTZ = 6000;
/** The low overtones find the phase roughly, which lets the higher ones in, and they find it more exactly. */
const ROUNDS = [1, 2, 2, 3, 3, 4, 4, 6, 6, 8, 8, 12, 16, 16, 26, 40, Infinity];
/** Notes near an overtone are not the independent errors that the sums assume. */
const WORTH = 0.7;
/** The certainties from which an overtone is used, is evidence of hum, and is evidence enough by itself. */
const LIKELY = 5;
const CERTAIN = 30;
const PLAIN = 250;
/** From one window to the next: mains by itself, up to a tape with bad wow; and a fixed level, up to one that pumps. */
const PHASE_BENDS = [1e-4, 4e-4, 1.5e-3, 6e-3, 0.025, 0.1];
const GAIN_CHANGES = [3e-4, 5e-3, 0.05];

/** The inverse of the mean of each power and its neighbours in time. */
function inverseLevels(powers: Float64Array, least: number, reach: number): Float64Array {
  return powers.map((_, n) => {
    const [from, to] = [Math.max(n - reach, 0), Math.min(n + reach + 1, powers.length)];
    let sum = 0;
    for (let near = from; near < to; near++) sum += powers[near];
    return 1 / (sum / (to - from) + least);
  });
}

const binAt = ({ size, sampleRate }: Spectra, hertz: number): number => (hertz * size) / sampleRate;

/** How steadily a bin turns by `turn` radians from each window to the next. Noise gives about 1 for each stretch. */
function steadiness({ re, im }: Series, turn: number, stretch: number): number {
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  let score = 0;
  for (let start = 0; start < re.length; start += stretch) {
    let [x, y, power] = [0, 0, 1e-30];
    for (let n = start; n < Math.min(start + stretch, re.length); n++) {
      const turned = x * cos - y * sin + re[n];
      y = x * sin + y * cos + im[n];
      x = turned;
      power += re[n] * re[n] + im[n] * im[n];
    }
    score += (x * x + y * y) / power;
  }
  return score;
}

function searchFrequency(spectra: Spectra, nominal: readonly number[]): number {
  const { sampleRate, size, channels } = spectra;
  const stretch = Math.round((2 * STEADY_SECONDS * sampleRate) / size);
  const weighted = new Map<number, Series>();
  function weightedBin(channel: number, index: number): Series {
    const known = weighted.get(index * channels + channel);
    if (known) return known;
    const { re, im } = spectra.bin(channel, index);
    const weights = inverseLevels(
      re.map((x, n) => x * x + im[n] * im[n]),
      1e-12,
      1,
    );
    const series = { re: re.map((x, n) => x * weights[n]), im: im.map((y, n) => y * weights[n]) };
    weighted.set(index * channels + channel, series);
    return series;
  }
  let best = { frequency: nominal[0], score: 0 };
  for (const middle of nominal) {
    for (let frequency = middle * (1 - TOLERANCE); frequency <= middle * (1 + TOLERANCE); frequency += SEARCH_STEP) {
      let score = 0;
      for (let number = 1; number <= SEARCHED_OVERTONES && number * frequency < sampleRate / 2.2; number++) {
        const place = binAt(spectra, number * frequency);
        for (let channel = 0; channel < channels; channel++) {
          score += steadiness(weightedBin(channel, Math.round(place)), Math.PI * place, stretch);
        }
      }
      if (score > best.score) best = { frequency, score };
    }
  }
  return Math.fround(best.frequency);
}

/** An overtone, and its readings with the steady turning taken out. */
interface Line extends Overtone {
  readonly readings: Series;
}

/** Each reading comes from the bin that the overtone is in at the time, by `phases`, or from the next nearest. */
function lineAt(
  spectra: Spectra,
  frequency: number,
  phases: Float64Array,
  number: number,
  channel: number,
  next = false,
): Line {
  const { size, frames } = spectra;
  const usual = binAt(spectra, number * frequency);
  const readings = { re: new Float64Array(frames), im: new Float64Array(frames) };
  const bins = new Map<number, Series>();
  for (let n = 0; n < frames; n++) {
    const [before, after] = [Math.max(n - 1, 0), Math.min(n + 1, frames - 1)];
    const place = usual + (number * (phases[after] - phases[before])) / (after - before) / Math.PI;
    const nearest = Math.round(place);
    const index = Math.max(0, Math.min(next ? nearest + (place < nearest ? -1 : 1) : nearest, size / 2));
    if (!bins.has(index)) bins.set(index, spectra.bin(channel, index));
    const { re, im } = bins.get(index) as Series;
    // The formula has gaps at whole numbers.
    const off = (place - index) * 0.9999 || 1e-9;
    const response = ((size / 4) * Math.sin(Math.PI * off)) / (Math.PI * off * (1 - off * off));
    const angle = Math.PI * usual * (n + 1 - 1 / size);
    const cos = Math.cos(angle) / response;
    const sin = Math.sin(angle) / response;
    readings.re[n] = re[n] * cos + im[n] * sin;
    readings.im[n] = im[n] * cos - re[n] * sin;
  }
  return { channel, number, readings, re: 0, im: 0, certainty: 0 };
}

/** What the lines say of the phase and the level: the sums of their weighted errors, and of the weights. */
interface Votes {
  readonly phase: Float64Array;
  readonly phaseWeight: Float64Array;
  readonly gain: Float64Array;
  readonly gainWeight: Float64Array;
}

function noVotes(frames: number): Votes {
  const [phase, phaseWeight, gain, gainWeight] = [0, 1, 2, 3].map(() => new Float64Array(frames));
  return { phase, phaseWeight, gain, gainWeight };
}

/** Fits a line's strength to the present phases and gains, and adds its votes for better ones. */
function refine(line: Line, phases: Float64Array, gains: Float64Array, votes: Votes): void {
  const { number, readings } = line;
  const frames = phases.length;
  const [re, im] = [new Float64Array(frames), new Float64Array(frames)];
  for (let n = 0; n < frames; n++) {
    const [cos, sin] = [Math.cos(number * phases[n]), Math.sin(number * phases[n])];
    re[n] = readings.re[n] * cos + readings.im[n] * sin;
    im[n] = readings.im[n] * cos - readings.re[n] * sin;
  }
  let weights: Float64Array = gains;
  for (let round = 0; round < 2; round++) {
    const misses = gains.map((gain, n) => (re[n] - gain * line.re) ** 2 + (im[n] - gain * line.im) ** 2);
    weights = inverseLevels(misses, 1e-15 + 1e-5 * (line.re ** 2 + line.im ** 2), 2);
    let [x, y, total] = [0, 0, 1e-30];
    for (let n = 0; n < frames; n++) {
      x += weights[n] * gains[n] * re[n];
      y += weights[n] * gains[n] * im[n];
      total += weights[n] * gains[n] ** 2;
    }
    Object.assign(line, { re: x / total, im: y / total, certainty: (x * x + y * y) / total });
  }
  const trust = 2 * WORTH * Math.max(1 - LIKELY / line.certainty, 0);
  const power = line.re ** 2 + line.im ** 2;
  for (let n = 0; trust > 0 && n < frames; n++) {
    const weight = trust * weights[n];
    votes.phase[n] += weight * number * gains[n] * (im[n] * line.re - re[n] * line.im);
    votes.phaseWeight[n] += weight * (number * gains[n]) ** 2 * power;
    votes.gain[n] += weight * (re[n] * line.re + im[n] * line.im - power);
    votes.gainWeight[n] += weight * power;
  }
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

const isEvidence = ({ certainty, number }: Line): boolean => certainty > CERTAIN && number <= 16;

/** One steady tone high in the series, or the overtones of a higher note, are no hum. */
function isHum(lines: readonly Line[]): boolean {
  const certain = lines.filter(isEvidence);
  const numbers = [...new Set(certain.map(({ number }) => number))];
  const isPlain = lines.some(
    ({ certainty, number }) => number <= 3 && certainty > (numbers.length > 1 ? CERTAIN : PLAIN),
  );
  return isPlain || (numbers.length >= 3 && numbers.reduce(greatestDivisor) <= 2);
}

/** The hum near one of the `nominal` frequencies, if there is any. */
export function fitHum(spectra: Spectra, nominal: readonly number[]): Hum | undefined {
  const { sampleRate, size, frames, channels } = spectra;
  const frequency = searchFrequency(spectra, nominal);
  const highest = Math.floor(Math.min(HIGHEST_HERTZ, sampleRate / 2.2) / frequency);
  let [phases, gains]: Float64Array[] = [new Float64Array(frames), new Float64Array(frames).fill(1)];
  const lines: Line[] = [];
  for (const reach of ROUNDS) {
    if (reach > 16 && !isHum(lines)) return undefined;
    for (let number = lines.length / channels + 1; number <= Math.min(reach, highest); number++) {
      for (let channel = 0; channel < channels; channel++)
        lines.push(lineAt(spectra, frequency, phases, number, channel));
    }
    const votes = noVotes(frames);
    for (const line of lines) refine(line, phases, gains, votes);
    if (reach === Infinity) break;
    const wanted = phases.map((phase, n) => phase + votes.phase[n] / (votes.phaseWeight[n] + 1e-9));
    phases = smooth(wanted, votes.phaseWeight, BENDS, PHASE_BENDS);
    // While the phase is still off, the hum would seem to fade.
    if (reach < 4) continue;
    const levels = votes.gain.map((sum, n) => sum / (votes.gainWeight[n] + 1e-9));
    gains = smooth(levels, votes.gainWeight, CHANGES, GAIN_CHANGES).map((change) => Math.max(1 + change, 0));
  }
  // The phase may have wandered off after a note.
  const drift = ((phases[frames - 1] - phases[0]) * sampleRate) / (Math.PI * size * (frames - 1));
  if (!nominal.some((middle) => Math.abs((frequency + drift) / middle - 1) < 1.2 * TOLERANCE)) return undefined;
  // A loud note two bins away turns from window to window just as hum would, but two bins disagree about it.
  function isConfirmed(line: Line): boolean {
    const other = { ...lineAt(spectra, frequency, phases, line.number, line.channel, true), re: line.re, im: line.im };
    refine(other, phases, gains, noVotes(frames));
    return Math.hypot(other.re - line.re, other.im - line.im) < 0.5 * Math.hypot(line.re, line.im);
  }
  if (!isHum(lines.filter((line) => isEvidence(line) && isConfirmed(line)))) return undefined;
  const overtones = lines.flatMap(({ channel, number, re, im, certainty }) => {
    const share = 1 - (LIKELY / certainty) ** 2;
    return share > 0 ? [{ channel, number, re: re * share, im: im * share, certainty }] : [];
  });
  return { frequency, phases, gains, overtones };
}
