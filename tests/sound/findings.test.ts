import { afterAll, expect, it } from 'vitest';
import { SOUND_KINDS } from '../../src/diagnose/kinds.ts';
import { Engine } from '../../src/engine/engine.ts';
import { buildSoundGraph, checkSoundGraph } from '../../src/project/sound-steps.ts';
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
import { RATE, samplesOf, signal, soundOf, tone } from '../support/sounds.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

async function diagnose(...channels: Float32Array[]) {
  const sound = soundOf(channels);
  const findings = [];
  for (const { kind, examine } of SOUND_KINDS) {
    const found = await examine(sound, { engine });
    if (found) findings.push({ kind, ...found });
  }
  return findings;
}

const sureOf = async (...channels: Float32Array[]) => (await diagnose(...channels)).filter(({ sure }) => sure);

/** Expects one sure finding, and gives what its fix makes. */
async function fixed(kind: string, ...channels: Float32Array[]): Promise<Float32Array[]> {
  const findings = await sureOf(...channels);
  expect(findings.map((finding) => finding.kind)).toEqual([kind]);
  expect(findings[0].seconds).toBeLessThan(channels[0].length / RATE);
  const graph = await buildSoundGraph(findings[0].steps ?? [], { engine, source: soundOf(channels) });
  checkSoundGraph(graph);
  return samplesOf(engine, graph.output);
}

const music = melody(6);
const scaled = (samples: Float32Array, factor: number) => samples.map((sample) => sample * factor);

it.each(Object.keys(DAMAGE) as DamageKind[])('is sure of %s alone, and its fix repairs it', async (kind) => {
  const damaged = DAMAGE[kind](music, { mains: 60.05 });
  const [result] = await fixed(kind, damaged);
  expect(fidelity(music, result)).toBeGreaterThan(fidelity(music, damaged) + 8);
});

it('names the mains and the whistle', async () => {
  const findings = await sureOf(mixed(DAMAGE.hum(music), tone(15_625, 6), 30));
  expect(findings.map(({ title }) => title)).toEqual(['Hum, 50 Hz, and line whistle']);
});

it('makes room for the peaks that it rebuilds at full scale', async () => {
  const clipped = DAMAGE.clipping(music);
  const [result] = await fixed('clipping', scaled(clipped, 1 / clipped.reduce((a, b) => Math.max(a, b))));
  expect(result.every((sample) => Math.abs(sample) < 1)).toBe(true);
});

const random = seeded(9);
const noise = signal(6, () => gaussian(random));
const beat = (time: number) => time % 0.25;

it.each([
  ['a melody', music],
  [
    'a held bass note',
    mixed(
      music,
      signal(6, (time) => Math.sin(2 * Math.PI * 49 * time) + Math.sin(2 * Math.PI * 98 * time) / 2),
      0,
    ),
  ],
  [
    'a bass note that dies away at the pitch of the mains',
    mixed(
      music,
      signal(6, (time) => Math.sin(2 * Math.PI * 60 * time) * Math.exp(-time / 3)),
      0,
    ),
  ],
  [
    'drums',
    mixed(
      music,
      noise.map((sample, n) => sample * Math.exp(-beat(n / RATE) / 0.015)),
      0,
    ),
  ],
  [
    'a metronome',
    mixed(
      music,
      noise.map((sample, n) => (beat(n / RATE) < 0.0005 ? sample : 0)),
      12,
    ),
  ],
  ['a test tone', tone(1000, 6)],
  ['rain', scaled(noise, 0.05)],
  ['a blank tape', scaled(noise, 0.002)],
  ['silence', new Float32Array(3 * RATE)],
  ['a moment', music.subarray(0, 100)],
])('is sure of nothing in %s', async (_, samples) => {
  expect(await sureOf(samples)).toEqual([]);
});

it.skipIf(!hasShared).each(['speech', 'jazz', 'strings'])('finds nothing in clean %s', async (name) => {
  expect(await diagnose(excerptOf(shared(`samples/audio/truth_${name}.ogg`)))).toEqual([]);
});

it('puts a one-sided sound on both sides', async () => {
  expect(await fixed('one-sided', scaled(noise, 1e-4), music)).toEqual([music, music]);
});

it('turns an inverted channel back, and leaves wide stereo alone', async () => {
  const other = mixed(music, melody(6, 2), 6);
  const [, right] = await fixed('phase', music, scaled(other, -1));
  expect(right.every((sample, n) => sample === other[n])).toBe(true);
  expect(await sureOf(music, melody(6, 2))).toEqual([]);
});

it('brings a quiet sound up to where it is no longer found', async () => {
  expect(await sureOf(...(await fixed('quiet', scaled(music, 0.05))))).toEqual([]);
});
