// What no software adapter can show: the choices that are made for a real one.
import { expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { retag } from '../../src/filters/std/tags/retag.ts';
import { type AdapterFacts, describeAdapter } from '../../src/gpu/adapter.ts';
import { attachGpu, requireDevice } from '../../src/gpu/gpu.ts';
import { type DeviceChoice, Placement } from '../../src/gpu/placement.ts';
import { placeOfStep } from '../../src/gpu/step-place.ts';
import { buildGraph, checkGraph } from '../../src/project/graph.ts';
import type { Step } from '../../src/project/schema.ts';
import { noiseClip, renderRaw, shapeOf } from '../support/clips.ts';

const REAL: AdapterFacts = { name: 'card', software: false, largestSide: 8192 };
const source = noiseClip(shapeOf('YUV420P8', 64, 48), 4);
const STEPS: Step[] = [
  { filter: 'bwdif.Bwdif' },
  { filter: 'nnedi3.rpow2' },
  { filter: 'std.Crop', args: { left: 2 } },
  { filter: 'resize.Spline36', args: { width: 100 } },
  { filter: 'rgvs.RemoveGrain', args: { mode: 2 } },
  { filter: 'std.Crop', args: { left: 2 } },
  { filter: 'dehalo.bidehalo' },
];

async function graphOf(engine: Engine, steps: Step[]) {
  const graph = await buildGraph(
    { version: 1, steps },
    { engine, source, readFile: () => Promise.reject(new Error()) },
  );
  checkGraph(graph);
  return graph;
}

test.each<[DeviceChoice, AdapterFacts | undefined, string]>([
  ['auto', REAL, 'cpu gpu gpu gpu cpu cpu both'],
  ['gpu', REAL, 'gpu gpu gpu gpu cpu cpu both'],
  ['cpu', REAL, 'cpu cpu cpu cpu cpu cpu cpu'],
  ['auto', { ...REAL, software: true }, 'cpu cpu cpu cpu cpu cpu cpu'],
  ['gpu', { ...REAL, largestSide: 64 }, 'gpu both cpu cpu cpu cpu cpu'],
  ['gpu', undefined, 'cpu cpu cpu cpu cpu cpu cpu'],
])('%s with %j places steps on: %s', async (choice, adapter, expected) => {
  using engine = new Engine({ threads: 1 });
  const placement = new Placement(choice, adapter);
  const { steps } = await graphOf(engine, STEPS);
  expect(steps.map(({ clip, made }) => placeOfStep(placement, clip, made!.args).where).join(' ')).toBe(expected);
});

test('a very long chain is placed', () => {
  let clip: Clip = source;
  for (let count = 0; count < 20_000; count++) clip = retag(clip, (props) => props);
  expect(new Placement('gpu', REAL).isOnGpu(clip)).toBe(false);
});

test('software adapters are known by their flag or their name', () => {
  const isSoftware = (info: Partial<GPUAdapterInfo>) => describeAdapter({ info, limits: {} } as GPUAdapter).software;
  const infos = [
    { vendor: 'google', architecture: 'swiftshader' },
    { vendor: 'mesa', description: 'llvmpipe (LLVM 15.0.6, 256 bits)' },
    { vendor: 'microsoft', architecture: 'warp' },
    { isFallbackAdapter: true },
    { vendor: 'intel', architecture: 'gen-12lp' },
  ];
  expect(infos.map(isSoftware)).toEqual([true, true, true, true, false]);
});

test('without WebGPU the choice of GPU gives the frames of the CPU, and a GPU-only step says why it cannot run', async () => {
  using engine = new Engine({ threads: 1 });
  const { output } = await graphOf(engine, [STEPS[0], STEPS[3]]);
  const expected = await renderRaw(engine, output);
  await expect(requireDevice(engine)).rejects.toThrow('the command has none');
  attachGpu(engine, 'gpu');
  engine.clearCache();
  expect(await renderRaw(engine, output)).toEqual(expected);
  await expect(requireDevice(engine)).rejects.toThrow('this browser has no WebGPU');
});
