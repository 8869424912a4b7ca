import { afterAll, describe, expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { readSamples, streamSamples } from '../../src/engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../src/engine/sound/sound.ts';
import { declick, declip, dehiss, dehum } from '../../src/filters/sound/index.ts';
import { hasShared, shared } from '../support/shared.ts';
import {
  DAMAGE,
  type DamageKind,
  excerptOf,
  fidelity,
  gaussian,
  melody,
  mixed,
  seeded,
} from '../support/sound-damage.ts';
import { largestError, RATE, samplesOf, signal, soundOf, tone } from '../support/sounds.ts';
import { ffmpeg } from '../support/tools.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const REPAIRS = { clipping: declip, clicks: declick, hum: dehum, hiss: dehiss };
const KINDS = Object.keys(REPAIRS) as DamageKind[];
const repairAll = (damaged: Sound): Sound =>
  Object.values(REPAIRS).reduce((sound, repair) => repair({ sound }), damaged);

const repaired = async (kind: DamageKind, samples: Float32Array, sampleRate = RATE) =>
  (await samplesOf(engine, REPAIRS[kind]({ sound: soundOf([samples], sampleRate) })))[0];

const music = melody(5);

it.skipIf(!hasShared).each([
  // The best mean of FFmpeg's filters, which the benchmark measures, and the lead that is wanted over it.
  ['hum', 17.1 + 5],
  ['hiss', 20.55 + 1.5],
  ['clicks', 28.1 + 3],
  ['clipping', 21.3 + 1],
] as const)('repairs %s in real recordings to %f dB', async (kind, target) => {
  let sum = 0;
  for (const name of ['speech', 'jazz', 'strings']) {
    const clean = excerptOf(shared(`samples/audio/truth_${name}.ogg`));
    sum += fidelity(clean, await repaired(kind, DAMAGE[kind](clean)));
  }
  expect(sum / 3).toBeGreaterThan(target);
});

describe.each(KINDS)('the repair of %s', (kind) => {
  it('works on each channel of a stereo sound at 32 kHz', async () => {
    const clean = [2, 3].map((seed) => melody(4, seed, 32_000));
    const damaged = clean.map((samples, seed) => DAMAGE[kind](samples, { sampleRate: 32_000, seed, mains: 59.9 }));
    const result = await samplesOf(engine, REPAIRS[kind]({ sound: soundOf(damaged, 32_000) }));
    for (const channel of [0, 1]) {
      expect(fidelity(clean[channel], result[channel])).toBeGreaterThan(
        fidelity(clean[channel], damaged[channel]) + 10,
      );
    }
  });

  it('helps after MP2', async () => {
    const raw = `-f f32le -ar ${RATE}`.split(' ');
    const damaged = DAMAGE[kind](music).map((sample) => sample / 4);
    const coded = ffmpeg([...raw, ...'-i - -b:a 160k -f mp2 -'.split(' ')], new Uint8Array(damaged.buffer));
    const decoded = new Float32Array(new Uint8Array(ffmpeg([...'-f mp3 -i -'.split(' '), ...raw, '-'], coded)).buffer);
    // The codec's delay.
    const lossy = music.map((_, n) => decoded[n + 481] ?? 0);
    expect(fidelity(music, await repaired(kind, lossy))).toBeGreaterThan(fidelity(music, lossy) + 5);
  });

  it('leaves undamaged sound alone', async () => {
    const result = await repaired(kind, music);
    // The melody's own noise, 55 dB down, is hiss.
    if (kind === 'hiss') expect(fidelity(music, result)).toBeGreaterThan(50);
    else expect(largestError(result, music)).toBe(0);
  });

  it('copes with silence, a square wave, a few samples and odd rates', async () => {
    const square = signal(0.5, (time) => Math.sign(Math.sin(2000 * time)));
    const silence = new Float32Array(3 * RATE);
    expect(largestError(await repaired(kind, silence), silence)).toBe(0);
    expect(fidelity(square, await repaired(kind, square))).toBeGreaterThan(40);
    expect([...(await repaired(kind, music.slice(0, 3)))].map(Number.isFinite)).toEqual([true, true, true]);
    for (const sampleRate of [8000, 192_000]) {
      const clean = melody(sampleRate > RATE ? 1 : 4, 4, sampleRate);
      const damaged = DAMAGE[kind](clean, { sampleRate });
      const result = await repaired(kind, damaged, sampleRate);
      expect(fidelity(clean, result)).toBeGreaterThanOrEqual(fidelity(clean, damaged));
    }
  });
});

it('subtracts hum from under a bass note two hertz away, and takes no note for hum', async () => {
  const bass = tone(49, 5, 0.1).map((sample, n) => sample + music[n]);
  expect(largestError(await repaired('hum', bass), bass)).toBe(0);
  expect(fidelity(bass, await repaired('hum', DAMAGE.hum(bass, { mains: 50.4 })))).toBeGreaterThan(18);
});

it('removes a wavering line whistle unless told not to, and hum at a given frequency', async () => {
  const whistle = signal(5, (time) => Math.sin(2 * Math.PI * (15_734 * time + Math.sin(19 * time))));
  const damaged = mixed(music, whistle, 20);
  expect(fidelity(music, await repaired('hum', damaged))).toBeGreaterThan(40);
  const [kept] = await samplesOf(engine, dehum({ sound: soundOf([damaged]), whistle: false }));
  expect(largestError(kept, damaged)).toBe(0);
  const [sped] = await samplesOf(
    engine,
    dehum({ sound: soundOf([DAMAGE.hum(music, { mains: 52.2 })]), frequency: 52.1 }),
  );
  expect(fidelity(music, sped)).toBeGreaterThan(25);
});

it('leaves no warbling: what remains of hiss is as even as it was', async () => {
  const random = seeded(5);
  const noise = signal(5, () => 0.01 * gaussian(random));
  const rest = await repaired('hiss', noise);
  // A tone that comes and goes would be an error against noise that is only quieter.
  expect(fidelity(noise, rest)).toBeGreaterThan(15);
  expect(largestError(rest, new Float32Array(rest.length))).toBeLessThan(0.005);
});

describe('all four together', () => {
  const damaged = DAMAGE.clipping(DAMAGE.clicks(DAMAGE.hiss(DAMAGE.hum(melody(10)))));

  it('repair all four, to the same samples in any order and on any number of threads', async () => {
    const [inOrder] = await samplesOf(engine, repairAll(soundOf([damaged])));
    expect(fidelity(melody(10), inOrder)).toBeGreaterThan(fidelity(melody(10), damaged) + 10);
    using other = new Engine({ threads: 2, cacheBytes: 2 ** 23 });
    const again = repairAll(soundOf([damaged]));
    for (const first of [400_000, 5, 196_000]) {
      const [samples] = await readSamples(other, again, first, 20_000, { interactive: first === 5 });
      expect(largestError(samples, inOrder.subarray(first, first + 20_000))).toBe(0);
    }
  });

  it('read little more than their own surroundings, however long the sound', async () => {
    const short = soundOf([damaged.subarray(0, 29 * BLOCK)]);
    const asked = new Set<number>();
    const twoHours = createSound({ ...short, length: 7200 * RATE }, [short], async (first, job) => {
      asked.add(first);
      return (await job.frame(short.blocks, (first / BLOCK) % 29)).planes[0];
    });
    for await (const [samples] of streamSamples(engine, repairAll(twoHours), { first: 3000 * RATE, count: 100 })) {
      expect(samples).toHaveLength(100);
    }
    expect((asked.size * BLOCK) / RATE).toBeLessThan(100);
  });
});
