import { kernels } from '#kernels/sound';
import type { Job } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import type { Plane } from '../../engine/frame.ts';
import { float, sound } from '../../engine/params.ts';
import { addressOf, channelOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, createSound, keptOf, type Sound } from '../../engine/sound/sound.ts';
import { eachChannel } from './each-channel.ts';

/** The block of `input` from `first`, with each sample multiplied by its place in the one row of `gains`. */
export async function withGains(job: Job, input: Sound, first: number, gains: Plane): Promise<Plane> {
  const [source, output] = [await readWindow(job, input, first), newSamples(job, input.channels)];
  const multiply = (channel: number) =>
    kernels.multiply(addressOf(output, channel), addressOf(source, channel), gains.address, BLOCK);
  await job.run(Array.from({ length: input.channels }, (_, channel) => multiply(channel)));
  return output;
}

export const gain = defineFilter({
  id: 'sound.Gain',
  title: 'Make louder or quieter',
  summary: 'Changes the level of every channel by the same amount.',
  group: 'Sound',
  params: {
    sound: sound(),
    gain: float({
      default: 0,
      min: -96,
      max: 96,
      unit: 'dB',
      doc: '6 doubles the samples and -6 halves them. Peaks that end up above full scale clip when they are encoded.',
    }),
  },
  create({ sound, gain }) {
    if (gain === 0) return sound;
    return eachChannel(sound, {}, ({ source, target }) => kernels.scale(target, source, BLOCK, 10 ** (gain / 20)));
  },
});

export const mute = defineFilter({
  id: 'sound.Mute',
  title: 'Mute',
  summary: 'Silences the ranges that the step is given, or else the whole track.',
  group: 'Sound',
  params: { sound: sound() },
  create: ({ sound }) =>
    createSound(sound, [], async (_, job) => {
      const silence = newSamples(job, sound.channels);
      for (let channel = 0; channel < sound.channels; channel++) channelOf(silence, channel).fill(0);
      return silence;
    }),
});

export const fade = defineFilter({
  id: 'sound.Fade',
  title: 'Fade in and out',
  summary: 'Fades the sound in where the output starts and out where it ends, wherever the cuts put those.',
  group: 'Sound',
  params: {
    sound: sound({ followsCut: true }),
    start: float({ default: 1, min: 0, max: 60, unit: 's', label: 'Fade in', doc: 'How long it takes to fade in.' }),
    end: float({ default: 1, min: 0, max: 60, unit: 's', label: 'Fade out', doc: 'How long it takes to fade out.' }),
  },
  create({ sound, start, end }) {
    const [rise, fall] = [start * sound.sampleRate, end * sound.sampleRate];
    let total = 0;
    const kept = keptOf(sound).map(([from, to]) => ({ from, to, shift: (total += to - from) - to }));
    return createSound(sound, [sound], async (first, job) => {
      const fading = kept
        .map(({ from, to, shift }) => ({ from: Math.max(from, first), to: Math.min(to, first + BLOCK), shift }))
        .filter(({ from, to, shift }) => from < to && (from + shift < rise || to + shift > total - fall));
      if (fading.length === 0) return readWindow(job, sound, first);
      const gains = newSamples(job, 1);
      const row = channelOf(gains, 0).fill(1);
      for (const { from, to, shift } of fading) {
        for (let n = from; n < to; n++) {
          const share = Math.min((n + shift + 0.5) / rise, (total - n - shift - 0.5) / fall, 1);
          row[n - first] = Math.min(row[n - first], Math.sin((Math.PI / 2) * share) ** 2);
        }
      }
      return withGains(job, sound, first, gains);
    });
  },
});
