import type { Shape } from '../../../src/engine/format.ts';
import { difference, noise, samplesOf, shapeOf } from '../../support/clips.ts';
import { expect, rawVideo, type RenderSteps } from './gpu.ts';

export const [WIDTH, HEIGHT] = [13, 10];
export const PEAK = 65535;
export const GREY = shapeOf('GRAY16', WIDTH, HEIGHT);

export type Sample = (x: number, y: number) => number;

const within = (value: number, size: number) => Math.max(0, Math.min(value, size - 1));
export const grid = (sample: Sample, width = WIDTH, height = HEIGHT) =>
  Array.from({ length: width * height }, (_, at) => sample(at % width, Math.floor(at / width)));

/** One plane of the noise that `shade` gives a shader, from 0 to 1. */
export function inputOf(shape: Shape, start = 0, width = WIDTH, height = HEIGHT): Sample {
  const samples = samplesOf(shape, noise(shape, 1));
  return (x, y) => samples[start + within(y, height) * width + within(x, width)] / (2 ** shape.format.bits - 1);
}

export const luma = inputOf(GREY);

export async function shade(render: RenderSteps, code: string, args = {}, shape = GREY, raw = noise(shape, 1)) {
  const steps = [{ filter: 'placebo.Shader', args: { shader: 'a.glsl', ...args } }];
  const outcome = await render({ source: rawVideo(shape, raw), steps, files: { 'a.glsl': code.replace(/^ +/gm, '') } });
  return [...samplesOf(GREY, outcome.raw)];
}

/** To one step of 16 bits, unless the sums pass through a tabulated curve. */
export function expectValues(actual: number[], expected: number[], steps = 1) {
  const rounded = expected.map((value) => Math.round(within(value * PEAK, PEAK + 1)));
  expect(difference(actual, rounded).largest).toBeLessThanOrEqual(steps);
}
