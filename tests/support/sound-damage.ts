// Known damage to sound, and a score for its repair. The tests and the benchmark share them.
import { RATE, signal } from './sounds.ts';
import { ffmpeg } from './tools.ts';

export type Random = () => number;

/** Evenly between 0 and 1. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return ((state >>> 0) + 0.5) / 2 ** 32;
  };
}

export const gaussian = (random: Random): number =>
  Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}

/** Adds `added`, this many decibels below `clean`. */
export function mixed(clean: Float32Array, added: Float32Array, below: number): Float32Array {
  const gain = Math.sqrt(dot(clean, clean) / dot(added, added)) * 10 ** (-below / 20);
  return clean.map((sample, n) => sample + gain * added[n]);
}

export interface Damaging {
  readonly sampleRate?: number;
  readonly seed?: number;
  /** Of the hum, in hertz. */
  readonly mains?: number;
}

export const DAMAGE = {
  /** Twelve overtones that wander, 8 dB down. */
  hum(clean: Float32Array, { sampleRate = RATE, seed = 1, mains = 50.07 }: Damaging = {}) {
    const random = seeded(seed);
    const starts = Array.from({ length: 12 }, () => 2 * Math.PI * random());
    function wave(time: number): number {
      const angle = 2 * Math.PI * (mains * time + 0.03 * Math.sin(0.4 * Math.PI * time));
      return starts.reduce(
        (sum, start, n) => sum + (Math.sin((n + 1) * angle + start) * (n % 2 ? 0.4 : 1)) / (n + 1),
        0,
      );
    }
    return mixed(clean, signal(clean.length / sampleRate, wave, sampleRate), 8);
  },
  /** Nearly white, 14 dB down. */
  hiss(clean: Float32Array, { seed = 1 }: Damaging = {}) {
    const random = seeded(seed + 100);
    let last = 0;
    return mixed(
      clean,
      clean.map(() => (last = gaussian(random) + 0.3 * last)),
      14,
    );
  },
  /** Five bursts a second, of up to 48 samples, 12 dB down in all. */
  clicks(clean: Float32Array, { sampleRate = RATE, seed = 1 }: Damaging = {}) {
    const random = seeded(seed + 200);
    const bursts = new Float32Array(clean.length);
    for (let left = (5 * clean.length) / sampleRate; left > 0; left--) {
      const [at, length, level] = [Math.floor(random() * (clean.length - 50)), 4 + random() * 44, 0.2 + 0.8 * random()];
      for (let n = 0; n < length; n++) bursts[at + n] = level * gaussian(random) * (1 - (0.8 * n) / length);
    }
    return mixed(clean, bursts, 12);
  },
  /** The loudest 4% of the samples. */
  clipping(clean: Float32Array) {
    const ceiling = clean.map(Math.abs).sort()[Math.floor(0.96 * clean.length)];
    return clean.map((sample) => Math.max(-ceiling, Math.min(sample, ceiling)));
  },
} satisfies Record<string, (clean: Float32Array, how?: Damaging) => Float32Array>;

export type DamageKind = keyof typeof DAMAGE;

/** Signal to distortion in decibels, whatever the gain. A shift of even one sample lowers it. */
export function fidelity(clean: Float32Array, repaired: Float32Array): number {
  const gain = dot(clean, repaired) / dot(clean, clean);
  const errors = clean.map((sample, n) => repaired[n] - gain * sample);
  return 10 * Math.log10((gain * gain * dot(clean, clean)) / dot(errors, errors));
}

const floatsOf = (bytes: Uint8Array): Float32Array => new Float32Array(new Uint8Array(bytes).buffer);

/** The first twelve seconds, in mono. */
export const excerptOf = (path: string): Float32Array =>
  floatsOf(ffmpeg(['-i', path, '-t', '12', '-ac', '1', '-ar', String(RATE), '-f', 'f32le', '-']));

/** Mono samples after native FFmpeg's filters. */
export const throughFfmpeg = (samples: Float32Array, filters: string): Float32Array =>
  floatsOf(
    ffmpeg([...`-f f32le -ar ${RATE} -i - -af ${filters} -f f32le -`.split(' ')], new Uint8Array(samples.buffer)),
  );

/** Plucked notes of the tempered scale, with overtones and a faint breath of noise. No two follow at the same distance. */
export function melody(seconds: number, seed = 1, sampleRate = RATE): Float32Array {
  const random = seeded(seed + 300);
  const samples = signal(seconds, () => 1e-4 * gaussian(random), sampleRate);
  for (let start = 0; start < samples.length; start += Math.round((0.15 + 0.3 * random()) * sampleRate)) {
    const step = (2 * Math.PI * 110 * 2 ** (Math.floor(36 * random()) / 12)) / sampleRate;
    const level = 0.05 + 0.1 * random();
    for (let n = 0; n < 0.8 * sampleRate && start + n < samples.length; n++) {
      const time = n / sampleRate;
      const wave = Math.sin(step * n) + Math.sin(2 * step * n + 1) / 2 + Math.sin(3 * step * n + 2) / 3;
      samples[start + n] += level * Math.min(time / 0.01, 1) * (1 - time / 0.8) ** 3 * wave;
    }
  }
  return samples;
}
