import type { FilterDescription } from '../../src/engine/define-filter.ts';
import { formatNamed, peakOf, planeSize, type Shape } from '../../src/engine/format.ts';
import { difference, frameBytes, samplesOf, seededRandom, shapeOf } from '../support/clips.ts';
import { requiredArguments } from '../support/required-arguments.ts';
import type { Outcome, Run } from './gpu-page/worker.ts';
import { type Case, CASES, formatsFor } from './support/gpu-cases.ts';
import { expect, rawVideo, type RenderSteps, test } from './support/gpu.ts';

const HALF_ONE = 0x3c00;

/** Moving rings, a still ramp, hard black and white bars, and noise, in four stripes. */
function footage(shape: Shape, frames: number, seed = 0, props?: Case['props']) {
  const { format } = shape;
  const random = seededRandom(seed);
  const samples = samplesOf(shape, new Uint8Array(frames * frameBytes(shape)));
  const scale = format.sampleType === 'float' && format.bits === 16 ? HALF_ONE : peakOf(format);
  let index = 0;
  for (let picture = 0; picture < frames * format.numPlanes; picture++) {
    const { width, height } = planeSize(shape, picture % format.numPlanes);
    for (let at = 0; at < width * height; at++) {
      const [x, y] = [at % width, Math.floor(at / width)];
      const rings = 0.5 + 0.4 * Math.sin(Math.hypot(x + picture + seed, y) / 2) + 0.02 * random();
      const stripes = [rings, 0.3 + y / 200, Math.floor((x + y + picture) / 3) % 2, random()];
      samples[index++] = scale * stripes[Math.floor((4 * x) / width)];
    }
  }
  return rawVideo(shape, new Uint8Array(samples.buffer), props);
}

function halfValue(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  return (bits >> 15 ? -1 : 1) * (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15);
}

/** The largest difference, in 8-bit code values. */
function largestGap(a: Outcome, b: Outcome): number {
  const format = formatNamed(a.format);
  const isFloat = format.sampleType === 'float';
  const [first, second] = [a, b].map(({ raw }) =>
    Array.from(samplesOf({ format }, raw), (sample) => (isFloat && format.bits === 16 ? halfValue(sample) : sample)),
  );
  return difference(first, second).largest * (isFloat ? 255 : 2 ** (8 - format.bits));
}

function runOf({ id, params }: FilterDescription, { format, args, props, size = [43, 26] }: Case): Run {
  const shape = shapeOf(format, ...size);
  const [source, other, third] = [0, 1, 2].map((seed) => footage(shape, 2, seed, props));
  const clips = params
    .filter(({ kind, required }) => kind === 'clip' && required)
    .map(({ name, list }, index) => [name, list ? ['source', 'other'] : index === 0 ? 'source' : 'other']);
  const all = { ...Object.fromEntries(clips), ...requiredArguments(id, shape), ...args };
  return { source, clips: { other, third }, steps: [{ filter: id, args: all }] };
}

/** Where the step runs with a choice, or nothing if it refuses its arguments. */
async function placeOf(render: RenderSteps, run: Run, device: Run['device']) {
  const outcome = await render({ ...run, device, dry: true }).catch((error: Error) => {
    if (!/^page\.evaluate: UserError/.test(error.message)) throw error;
  });
  return outcome?.places[0].where;
}

test('every GPU path in the registry is within one 8-bit code value of its WASM path', async ({ render, filters }) => {
  const compared = new Set<string>();
  for (const filter of filters) {
    const extra = CASES[filter.id] ?? [];
    for (const trial of [...formatsFor(filter.id).map((format) => ({ format, args: {} })), ...extra]) {
      const run = runOf(filter, trial);
      const name = `${filter.id} ${JSON.stringify(trial)}`;
      const where = await placeOf(render, run, 'gpu');
      if (extra.includes(trial)) expect.soft(where, name).toMatch(/gpu|both/);
      if (!where || (where === 'cpu' && extra.length > 0)) continue;
      // It has just the one path or the other.
      if (where === 'cpu' || (!compared.has(filter.id) && (await placeOf(render, run, 'cpu')) !== 'cpu')) break;
      const [gpu, cpu] = [await render(run), await render({ ...run, device: 'cpu' })];
      // Some repairs have a part on the GPU that only damaged pictures reach.
      if (where === 'both' && gpu.downloads === 0 && extra.length === 0) break;
      expect(gpu.downloads, name).toBeGreaterThan(0);
      expect.soft(gpu.props, name).toEqual(cpu.props);
      expect.soft(largestGap(gpu, cpu), name).toBeLessThanOrEqual(1);
      compared.add(filter.id);
    }
  }
  expect([...compared]).toEqual(expect.arrayContaining([...Object.keys(CASES), 'resize.Spline36', 'std.Invert']));
});

const SHAPE = shapeOf('YUV420P8', 48, 32);
const CHAIN = [
  { filter: 'bwdif.Bwdif', args: { field: 1 } },
  { filter: 'bilateral.Bilateral' },
  { filter: 'resize.Spline36', args: { width: 64, height: 48 } },
];

test('a frame crosses once each way for a chain of three GPU steps', async ({ render }) => {
  const source = footage(SHAPE, 20);
  const chain = await render({ source, steps: CHAIN });
  expect(chain).toMatchObject({ onGpu: [true, true, true], frames: 20, uploads: 20, downloads: 20 });

  const rearranging = [
    { filter: 'std.Crop', args: { left: 2, top: 4 } },
    { filter: 'std.Transpose' },
    { filter: 'std.SelectEvery', args: { cycle: 2, offsets: [1, 0] } },
    { filter: 'std.Trim', args: { first: 0, last: 17 } },
    { filter: 'std.SetFieldBased', args: { value: 0 } },
  ];
  const steps = [CHAIN[0], ...rearranging, CHAIN[2]];
  const longer = await render({ source, steps });
  expect(longer).toMatchObject({ uploads: 19, downloads: 18 });
  expect(largestGap(longer, await render({ source, steps, device: 'cpu' }))).toBeLessThanOrEqual(1);

  const diffusing = { filter: 'resize.Point', args: { range_s: 'full', dither_type: 'error_diffusion' } };
  const broken = await render({ source, steps: [CHAIN[0], diffusing, CHAIN[2]] });
  expect(broken).toMatchObject({ onGpu: [true, false, true], uploads: 40, downloads: 40 });
  expect(broken.places[1].reason).toContain('Error diffusion');

  const auto = await render({ source, steps: CHAIN, device: 'auto' });
  expect(auto).toMatchObject({ onGpu: [false, false, false], uploads: 0, downloads: 0 });
});

test('frames go on after a lost device: on a new one, and in the end on the CPU', async ({ render }) => {
  const run = { source: footage(SHAPE, 12), steps: [CHAIN[0], { filter: 'std.Expr', args: { expr: '255 x -' } }] };
  const expected = await render({ ...run, device: 'cpu' });
  const once = await render({ ...run, loseAfter: [3] });
  expect(once).toMatchObject({ onGpu: [true, true], losses: [expect.any(String)], raw: expected.raw });
  const thrice = await render({ ...run, loseAfter: [0, 3, 6] });
  expect(thrice).toMatchObject({ onGpu: [false, false], raw: expected.raw });
});

test('device memory does not grow with the length of a clip', async ({ render }) => {
  const peakFor = async (times: number) => {
    const steps = [{ filter: 'std.Loop', args: { times } }, CHAIN[0]];
    return (await render({ source: footage(shapeOf('GRAY8', 128, 64), 4), steps })).peakBytes;
  };
  const short = await peakFor(4);
  // How many reads overlap varies, by a buffer or two.
  expect(await peakFor(40)).toBeLessThan(short + 2 ** 18);
});
