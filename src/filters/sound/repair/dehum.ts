import { kernels } from '#kernels/sound-repair';
import { kernels as plain } from '#kernels/sound';
import type { Job } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import type { Plane } from '../../../engine/frame.ts';
import { type KernelCall, table } from '../../../engine/kernel.ts';
import { bool, float, sound } from '../../../engine/params.ts';
import { addressOf, channelsOf, copyWindow, newSamples, readWindow } from '../../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../../engine/sound/sound.ts';
import { binsOf, twiddles } from '../spectra.ts';
import { asRepairOf, perPassage, type Share, sharesAt } from './passages.ts';
import { findSteadyTones, humSize, MAINS, type SteadyTones } from './steady-tones.ts';

/** The floats in one period of the hum. */
const PERIOD = 4096;
/** The phase and the level run straight for this many samples. */
const STEP = 512;
/** Enough for the narrowest notch to settle. */
const NOTCH_RUN_UP = 8192;
const ones = table(() => new Float32Array(PERIOD).fill(1));

/** After a row with a period for each channel, a passage's table has these three. */
function rowsOf(model: Plane) {
  const [header, phases, gains] = channelsOf(model).slice(-3);
  const [frequency, frames, whistle, spread] = header;
  return { frequency, whistle, spread, phases: phases.subarray(0, frames), gains: gains.subarray(0, frames) };
}

async function tableOf(job: Job, channels: number, { hum, whistle }: SteadyTones): Promise<Plane> {
  const model = newSamples(job, channels + 3, PERIOD + 1);
  const rows = channelsOf(model).map((row) => row.fill(0));
  rows[channels].set([hum?.frequency ?? 0, hum?.phases.length ?? 0, whistle?.frequency ?? 0, whistle?.spread ?? 0]);
  if (!hum) return model;
  rows[channels + 1].set(hum.phases);
  rows[channels + 2].set(hum.gains);
  const spectra = newSamples(job, channels, 2 * binsOf(PERIOD));
  const bins = channelsOf(spectra).map((row) => row.fill(0));
  for (const { channel, number, re, im } of hum.overtones) {
    [bins[channel][number], bins[channel][binsOf(PERIOD) + number]] = [re, im];
  }
  const fft = [job.address(ones), PERIOD / 2, PERIOD, job.address(twiddles(PERIOD)), job.scratch(12 * PERIOD)] as const;
  await job.run(
    bins.map((_, channel) => plain.addInverse(addressOf(model, channel), addressOf(spectra, channel), ...fft)),
  );
  for (const period of rows.slice(0, channels)) period[PERIOD] = period[0];
  return model;
}

/** The value between a curve's points. Past the ends it goes straight on, by up to `beyond` points. */
function along(curve: Float32Array, place: number, beyond: number): number {
  const within = Math.max(-beyond, Math.min(place, curve.length - 1 + beyond));
  const n = Math.max(0, Math.min(Math.floor(within), curve.length - 2));
  return curve[n] + (within - n) * (curve[n + 1] - curve[n]);
}

function humCalls(
  input: Sound,
  output: Plane,
  first: number,
  { table: model, passage, from, to }: Share,
): KernelCall[] {
  const { frequency, phases, gains } = rowsOf(model);
  if (!frequency) return [];
  const points = Array.from({ length: BLOCK / STEP + 1 }, (_, index) => {
    const sample = first + index * STEP - passage.first;
    const place = (2 * sample + 1) / humSize(input) - 1;
    return {
      phase: (frequency * sample) / input.sampleRate + along(phases, place, 2) / (2 * Math.PI),
      gain: along(gains, place, 0) * (from + ((to - from) * index * STEP) / BLOCK),
    };
  });
  return points.slice(1).flatMap((end, index) => {
    const { phase, gain } = points[index];
    const course = [phase, (end.phase - phase) / STEP, gain, (end.gain - gain) / STEP] as const;
    return Array.from({ length: input.channels }, (_, channel) =>
      kernels.subtractWave(
        addressOf(output, channel, index * STEP),
        STEP,
        addressOf(model, channel),
        PERIOD,
        ...course,
      ),
    );
  });
}

/** Two notches in a row, wide enough for a whistle that wavers with the tape. */
async function whistleCalls(job: Job, input: Sound, output: Plane, first: number, { table: model, from, to }: Share) {
  const { whistle, spread } = rowsOf(model);
  if (!whistle) return [];
  const { sampleRate, channels } = input;
  const source = await readWindow(job, input, first - NOTCH_RUN_UP, NOTCH_RUN_UP + BLOCK);
  const notched = newSamples(job, channels, source.width);
  const scale = 1 / (1 + Math.tan((Math.PI * Math.max(20, Math.min(16 * spread, 500))) / sampleRate));
  const middle = -2 * scale * Math.cos((2 * Math.PI * whistle) / sampleRate);
  const notch = [source.width, scale, middle, scale, middle, 2 * scale - 1] as const;
  return Array.from({ length: channels }, (_, channel) => {
    const [before, after] = [source, notched].map((plane) => addressOf(plane, channel));
    const settled = [addressOf(source, channel, NOTCH_RUN_UP), addressOf(notched, channel, NOTCH_RUN_UP)] as const;
    return [
      plain.biquad(after, after, before, before, ...notch),
      plain.biquad(after, after, after, after, ...notch),
      kernels.subtractChange(addressOf(output, channel), ...settled, BLOCK, from, to),
    ];
  }).flat();
}

export const dehum = defineFilter({
  id: 'sound.Dehum',
  title: 'Remove hum',
  summary:
    'Follows mains hum and its overtones as they drift, and subtracts them, which leaves notes of the same pitch. Where it finds none, it changes nothing.',
  group: 'Sound',
  params: {
    sound: sound(),
    frequency: float({
      optional: true,
      min: 40,
      max: 130,
      unit: 'Hz',
      advanced: true,
      doc: 'The hum is looked for within 1% of this. By default it is looked for at both 50 and 60. Set it for sound whose speed was changed, such as 52.1 for a film on PAL.',
    }),
    whistle: bool({
      default: true,
      label: 'Line whistle',
      doc: "Also removes a television's whistle near 15.7 kHz, where there is one.",
    }),
  },
  create({ sound, frequency, whistle }) {
    const size = { width: PERIOD + 1, height: sound.channels + 3 };
    const models = perPassage([sound], size, async (passage, job) => {
      const found = await findSteadyTones(job, sound, passage, frequency === undefined ? MAINS : [frequency]);
      return tableOf(job, sound.channels, whistle ? found : { hum: found.hum });
    });
    const repaired = createSound(sound, [sound, models], async (first, job) => {
      const [shares, output] = await Promise.all([
        sharesAt(job, sound, models, first),
        copyWindow(job, sound, first, BLOCK),
      ]);
      const notches = await Promise.all(shares.map((share) => whistleCalls(job, sound, output, first, share)));
      await job.run([...shares.flatMap((share) => humCalls(sound, output, first, share)), ...notches.flat()]);
      return output;
    });
    return asRepairOf(sound, repaired);
  },
});
