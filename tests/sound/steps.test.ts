import { spawnSync } from 'node:child_process';
import { afterAll, describe, expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { readSamples } from '../../src/engine/sound/samples.ts';
import type { Sound } from '../../src/engine/sound/sound.ts';
import { SOUND_FILTERS } from '../../src/filters/registry.ts';
import * as filters from '../../src/filters/sound/index.ts';
import { spliced } from '../../src/filters/sound/splice.ts';
import type { Step } from '../../src/project/schema.ts';
import { buildSoundGraph, checkSoundGraph, type SoundGraphInputs } from '../../src/project/sound-steps.ts';
import { largestError, RATE, samplesOf, signal, soundOf, tone } from '../support/sounds.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

async function through(steps: Step[], source: Sound, kept?: SoundGraphInputs['kept']): Promise<Float32Array[]> {
  const graph = await buildSoundGraph(steps, { engine, source, kept });
  checkSoundGraph(graph);
  return samplesOf(engine, graph.output);
}

/** Away from the ends, where a filter hears the sound start and stop. */
const middle = (samples: Float32Array) => samples.subarray(RATE / 4, -RATE / 4);
const decibels = (samples: Float32Array) =>
  10 * Math.log10(samples.reduce((sum, each) => sum + each * each, 0) / samples.length);
const largestStep = (samples: Float32Array) => largestError(samples.subarray(1), samples.subarray(0, -1));

/** Bursts that die away, with far higher peaks than a steady tone has. */
const bursts = (seconds: number, level: number) =>
  signal(seconds, (time) => level * Math.exp(-12 * (time % 0.4)) * (Math.sin(1900 * time) + Math.sin(70_000 * time)));

function ebur128(channels: Float32Array[], layout: string, rate = RATE) {
  const input = Float32Array.from(
    { length: channels.length * channels[0].length },
    (_, at) => channels[at % channels.length][Math.floor(at / channels.length)],
  );
  const args = `-nostats -f f32le -ar ${rate} -channel_layout ${layout} -i - -af ebur128=peak=true -f null -`;
  const summary =
    spawnSync('ffmpeg', args.split(' '), { input, encoding: 'utf8' }).stderr.split('Summary:').at(-1) ?? '';
  return { loudness: Number(/I: +(\S+)/.exec(summary)?.[1]), peak: Number(/Peak: +(\S+)/.exec(summary)?.[1]) };
}

describe('channels', () => {
  const constant = (...levels: number[]) => soundOf(levels.map((level) => new Float32Array(8).fill(level)));
  const firsts = async (sound: Sound) => (await samplesOf(engine, sound)).map(([first]) => Number(first.toFixed(4)));

  it('mixes 5.1 down by the standard coefficients, without clipping', async () => {
    const alone = (channel: number) => constant(...[0, 1, 2, 3, 4, 5].map((each) => Number(each === channel)));
    const shares = await Promise.all([0, 1, 2, 3, 4, 5].map((n) => firsts(filters.downmix({ sound: alone(n) }))));
    const [front, other] = [0.4142, 0.2929];
    expect(shares).toEqual([
      [front, 0],
      [0, front],
      [other, other],
      [0, 0],
      [other, 0],
      [0, other],
    ]);
    const full = constant(1, 1, 1, 1, 1, 1);
    expect(await firsts(filters.downmix({ sound: full, speech: true }))).toEqual([1, 1]);
    expect(await firsts(filters.downmix({ sound: full, channels: 1 }))).toEqual([1]);
    expect((await firsts(filters.downmix({ sound: alone(2), speech: true })))[0]).toBeGreaterThan(1.5 * other);
  });

  it('takes, swaps and inverts sides', async () => {
    const sound = constant(0.25, 0.5);
    expect(await firsts(filters.oneChannel({ sound, channel: 'right' }))).toEqual([0.5, 0.5]);
    expect(await firsts(filters.oneChannel({ sound, mono: true }))).toEqual([0.25]);
    expect(await firsts(filters.swapChannels({ sound: constant(1, 2, 3, 4, 5, 6) }))).toEqual([2, 1, 3, 4, 6, 5]);
    expect(await firsts(filters.invert({ sound }))).toEqual([0.25, -0.5]);
    expect(() => filters.invert({ sound: constant(1) })).toThrow('Invert: the sound has no right channel.');
  });
});

describe('level', () => {
  it.each([
    ['stereo', 2, -23, RATE],
    ['mono', 1, -12, 32_000],
    ['5.1', 6, -16, 44_100],
  ])('brings %s in %i channels to %i LUFS, under a true peak of -1 dB', async (layout, count, target, rate) => {
    const source = soundOf(new Array(count).fill(bursts(3, 0.02)), rate);
    const { loudness, peak } = ebur128(
      await through([{ filter: 'sound.Loudness', args: { target } }], source),
      layout,
      rate,
    );
    expect(Math.abs(loudness - target)).toBeLessThan(0.25);
    expect(peak).toBeLessThanOrEqual(-1);
  });

  it('measures only what is kept, and leaves silence alone', async () => {
    const source = soundOf([new Float32Array([...tone(1000, 2, 0.9), ...tone(1000, 2, 0.01)])]);
    const [samples] = await through([{ filter: 'sound.Loudness' }], source, [[2.5, 4]]);
    expect(ebur128([samples.subarray(2.5 * RATE)], 'mono').loudness).toBeCloseTo(-23, 0);
    const silence = new Float32Array(1000);
    expect(await through([{ filter: 'sound.Compress' }, { filter: 'sound.Loudness' }], soundOf([silence]))).toEqual([
      silence,
    ]);
  });

  it('turns loud passages down, and not quiet ones', async () => {
    const source = new Float32Array([...tone(500, 1, 0.02), ...tone(500, 2, 0.5)]);
    const [samples] = await through([{ filter: 'sound.Compress' }], soundOf([source]));
    const change = (first: number) =>
      decibels(samples.subarray(first, first + 9600)) - decibels(source.subarray(first, first + 9600));
    expect(change(RATE / 4)).toBeCloseTo(0, 2);
    expect(change(2 * RATE)).toBeCloseTo(-3.1, 0);
  });

  it("fades at the output's ends, across a cut", async () => {
    const source = soundOf([new Float32Array(4 * RATE).fill(1)]);
    const [samples] = await through([{ filter: 'sound.Fade' }], source, [
      [1, 1.25],
      [2, 3.9],
    ]);
    const levels = [1, 2.25, 2.8, 3.4, 3.8999].map((time) => samples[Math.round(time * RATE)].toFixed(2));
    expect(levels).toEqual(['0.00', '0.50', '1.00', '0.50', '0.00']);
  });

  it.each([
    ['sound.HighPass', { frequency: 200 }, 200, -3],
    ['sound.HighPass', { frequency: 200 }, 2000, 0],
    ['sound.LowPass', { frequency: 5000 }, 5000, -3],
    ['sound.Tone', { bass: 6 }, 30, 6],
    ['sound.Tone', { treble: -6 }, 15_000, -6],
  ])('%s %o changes %i Hz by %i dB, and does not delay it', async (filter, args, hertz, change) => {
    const [samples] = await through([{ filter, args }], soundOf([tone(hertz, 1)]));
    expect(largestError(middle(samples), middle(tone(hertz, 1, 0.5 * 10 ** (change / 20))))).toBeLessThan(0.002);
  });
});

describe('time', () => {
  it.each([8000, 44_100, 96_000])('resamples to %i Hz with no delay and no alias', async (rate) => {
    const wanted = tone(3000, 1, 0.4);
    const source = rate < RATE ? tone(0.51 * rate, 1, 0.4).map((alias, n) => alias + wanted[n]) : wanted;
    const [samples] = await through([{ filter: 'sound.Resample', args: { rate } }], soundOf([source]));
    expect(largestError(samples.subarray(500, -500), tone(3000, 1, 0.4, rate).subarray(500, -500))).toBeLessThan(5e-5);
  });

  it.each([24 / 25, 25 / 24, 0.5, 2])('keeps a tone at its pitch and level at %f times the speed', async (speed) => {
    const [samples] = await through([{ filter: 'sound.KeepPitch', args: { speed } }], soundOf([tone(441, 7 * speed)]));
    expect(samples.length).toBe(7 * RATE);
    const inner = middle(samples);
    const rises = inner.filter((sample, n) => sample > 0 && inner[n - 1] <= 0).length;
    expect(Math.abs(rises / 6.5 - 441)).toBeLessThan(0.5);
    for (let at = 0; at + 218 < inner.length; at += 218)
      expect(Math.max(...inner.subarray(at, at + 218))).toBeCloseTo(0.5, 2);
  });

  it('keeps events within half a frame while it keeps the pitch', async () => {
    const source = signal(6, (time) => (time % 1 > 0.5 ? Math.sin(2000 * time) : 0));
    const [samples] = await through([{ filter: 'sound.KeepPitch', args: { speed: 0.96 } }], soundOf([source]));
    for (let second = 0; second < 6; second++) {
      const from = Math.round(((second + 0.25) / 0.96) * RATE);
      const onset = (from + samples.subarray(from).findIndex((sample) => Math.abs(sample) > 0.4)) / RATE;
      expect(Math.abs(onset - (second + 0.5) / 0.96)).toBeLessThan(0.02);
    }
  });

  it('sets the sync at two points', async () => {
    const source = signal(
      3,
      (time) => Math.exp(-(((time - 0.9) * 5000) ** 2)) + Math.exp(-(((time - 2.05) * 5000) ** 2)),
    );
    const args = { first: 1, first_delay: 100, second: 2, second_delay: -50 };
    const [samples] = await through([{ filter: 'sound.Sync', args }], soundOf([source]));
    for (const at of [RATE, 2 * RATE]) expect(samples[at]).toBeCloseTo(1, 3);
  });

  it('makes no click at a cut, and changes nothing away from it', async () => {
    const wave = tone(100, 1);
    const sound = soundOf([wave]);
    const excerpts = [
      { sound, first: 0, end: 16_440, from: 0, step: 1 },
      { sound, first: 16_440, end: 30_000, from: 24_360, step: 1 },
    ];
    const [samples] = await samplesOf(engine, spliced({ ...sound, length: 30_000 }, excerpts, { smooth: true }));
    expect(largestStep(samples)).toBeLessThan(0.02);
    expect(largestError(samples.subarray(0, 16_340), wave.subarray(0, 16_340))).toBe(0);
    expect(largestError(samples.subarray(16_540), wave.subarray(24_460, 37_920))).toBe(0);
  });
});

const ACTIVE: Record<string, Record<string, unknown>> = {
  'sound.Gain': { gain: -3 },
  'sound.Tone': { treble: 3 },
  'sound.KeepPitch': { speed: 0.9 },
  'sound.Resample': { rate: 44_100 },
  'sound.Sync': { second_delay: 20 },
};

it.each(SOUND_FILTERS.map((filter) => [filter.description.id, filter] as const))(
  '%s gives the same samples from wherever they are read',
  async (id, filter) => {
    const build = async () => {
      const sound = soundOf([bursts(1.2, 0.3), tone(300, 1.2)]);
      return (await filter.build({ sound, ...ACTIVE[id] }, undefined)).clip;
    };
    const [part] = await readSamples(engine, await build(), 40_000, 10_000);
    const [whole] = await samplesOf(engine, await build());
    expect(largestError(part, whole.subarray(40_000, 50_000))).toBe(0);
  },
);
