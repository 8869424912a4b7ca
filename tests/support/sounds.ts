// Sounds made from arrays, and read back into them.
import type { Engine } from '../../src/engine/engine.ts';
import { channelsOf, newSamples, streamSamples } from '../../src/engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../src/engine/sound/sound.ts';

export const RATE = 48_000;

export function soundOf(channels: readonly Float32Array[], sampleRate = RATE): Sound {
  return createSound({ sampleRate, channels: channels.length, length: channels[0].length }, [], async (first, job) => {
    const block = newSamples(job, channels.length);
    channelsOf(block).forEach((target, channel) => target.set(channels[channel].subarray(first, first + BLOCK)));
    return block;
  });
}

export async function samplesOf(engine: Engine, sound: Sound): Promise<Float32Array[]> {
  const channels = Array.from({ length: sound.channels }, () => new Float32Array(sound.length));
  let at = 0;
  for await (const block of streamSamples(engine, sound)) {
    block.forEach((samples, channel) => channels[channel].set(samples, at));
    at += block[0].length;
  }
  return channels;
}

/** `wave` gets the time in seconds. */
export function signal(seconds: number, wave: (time: number) => number, sampleRate = RATE): Float32Array {
  const samples = new Float32Array(Math.round(seconds * sampleRate));
  for (let n = 0; n < samples.length; n++) samples[n] = wave(n / sampleRate);
  return samples;
}

export const tone = (hertz: number, seconds: number, level = 0.5, sampleRate = RATE): Float32Array =>
  signal(seconds, (time) => level * Math.sin(2 * Math.PI * hertz * time), sampleRate);

/** The largest difference between two runs of samples. */
export const largestError = (a: Float32Array, b: Float32Array): number =>
  a.reduce((most, sample, n) => Math.max(most, Math.abs(sample - b[n])), a.length === b.length ? 0 : Infinity);
