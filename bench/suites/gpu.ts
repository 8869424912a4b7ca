import type { Step } from '../../src/project/schema.ts';
import type * as browserGpu from '../browser/gpu.ts';
import type { Suite } from '../harness/bench.ts';
import { type Footage, HD, rawFootage } from '../harness/footage.ts';
import type { Result } from '../harness/results.ts';

/** The machine's own adapter if it has one, and else SwiftShader. */
const FLAGS = [
  '--enable-unsafe-webgpu',
  '--enable-gpu',
  ...(process.platform === 'linux' ? ['--enable-features=Vulkan'] : []),
];
/** Enough to show that the suite works, where its figures show nothing else. */
const SMALL: Footage = { ...HD, width: 320, height: 180 };

function trialsFor({ width, height }: Footage): Record<string, Step[]> {
  const smaller = { width: 2 * Math.round(width / 3), height: 2 * Math.round(height / 3) };
  const bwdif = { filter: 'bwdif.Bwdif', args: { field: 1 } };
  const bilateral = { filter: 'bilateral.Bilateral' };
  const resize = { filter: 'resize.Spline36', args: smaller };
  return {
    NNEDI3: [{ filter: 'nnedi3.nnedi3', args: { field: 1 } }],
    'Upscale, fast': [{ filter: 'reweave.Upscale', args: { quality: 'fast' } }],
    Bwdif: [bwdif],
    'Spline36 to two thirds': [resize],
    'Bicubic to RGB': [{ filter: 'resize.Bicubic', args: { format: 'RGB24' } }],
    Expr: [{ filter: 'std.Expr', args: { expr: 'x 255 / 0.8 pow 255 *' } }],
    Bilateral: [bilateral],
    'Bilateral by levels': [{ ...bilateral, args: { algorithm: 1 } }],
    Deband: [{ filter: 'placebo.Deband', args: { planes: 7 } }],
    'Resample to two thirds': [{ filter: 'placebo.Resample', args: smaller }],
    Tonemap: [{ filter: 'std.SetFrameProps', args: { _Transfer: 16 } }, { filter: 'placebo.Tonemap' }],
    'Bwdif, Bilateral and Spline36 in a chain': [bwdif, bilateral, resize],
  };
}

const suite: Suite = async (bench) => {
  await bench.browser.restartWith(FLAGS);
  const tasks = bench.browser.tasks<typeof browserGpu>('gpu');
  const adapter = await tasks.adapter(rawFootage(bench, SMALL));
  if (!adapter) throw new Error('Chromium offers no WebGPU adapter, not even a software one.');
  const footage = adapter.software ? SMALL : HD;
  const note = adapter.software
    ? `Adapter: ${adapter.name}. It is a software adapter, which runs on the processor, so these figures mean nothing.`
    : `Adapter: ${adapter.name}. The GPU's figures include the upload and the download.`;
  const results: Result[] = [];
  for (const [name, steps] of Object.entries(trialsFor(footage))) {
    const speedOn = (choice: 'gpu' | 'cpu') =>
      tasks.deviceSpeed(rawFootage(bench, footage), footage, steps, choice, adapter.software);
    const [ours, peer] = [await speedOn('gpu'), await speedOn('cpu')];
    results.push({ name: `${name}, ${footage.height}p, GPU against CPU`, unit: 'fps', ours, peer, note });
  }
  return results;
};

export default suite;
