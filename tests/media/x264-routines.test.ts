import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { instantiate, type Instance } from '../../src/media/ffmpeg/instance.ts';
import { remember } from '../../src/media/ffmpeg/rewind.ts';
import { loadCore } from '../../src/media/ffmpeg/workers.ts';
import { installRoutines, slotOf, tableOf } from '../../src/media/ffmpeg/x264-routines.ts';
import { seededRandom } from '../support/clips.ts';

/** In samples. */
const ARENA = 2 ** 14;
const STRIDE = 64;
/** Where x264's own list of weighting routines lies, for each depth. */
const WEIGHTS = { 8: 6_068_256, 10: 6_068_432 };

const core = await loadCore(false);

let stock: Instance;
let ours: Instance;
let rewind: () => void;

beforeAll(async () => {
  // The core is built for web workers.
  vi.stubGlobal('self', { location: { href: '' } });
  [stock, ours] = [await instantiate(core), await instantiate(core)];
  installRoutines(ours, core.routines!);
  const steps = [stock, ours].map(remember);
  rewind = () => steps.forEach((step) => step());
});

/** Fills an arena at `base`, and gives a routine's arguments in it. */
function setUp(name: string, bits: 8 | 10, instance: Instance, base: number, seed: number) {
  const random = seededRandom(seed);
  const between = (low: number, high: number) => low + Math.floor(random() * (high - low + 1));
  const pick = <T>(...choices: T[]) => choices[between(0, choices.length - 1)];
  const [peak, step] = [2 ** bits - 1, Math.ceil(bits / 8)];
  const bytes = new Uint8Array(instance.HEAP32.buffer, base, step * ARENA);
  const samples = bits === 8 ? bytes : new Uint16Array(bytes.buffer, base, ARENA);
  const sample = pick(
    () => between(0, peak),
    () => pick(0, peak),
    (at: number) => (at < ARENA / 2 ? 0 : peak),
  );
  for (let at = 0; at < ARENA; at++) samples[at] = sample(at);
  const put = (Type: Int32ArrayConstructor | Int16ArrayConstructor, at: number, values: number[]) => (
    new Type(bytes.buffer, base + at).set(values),
    base + at
  );
  const many = (low: number, high: number) => Array.from({ length: 64 }, () => between(low, high));
  const [to, source] = [base + step * 1024, base + step * 4096];
  const block = () => base + step * (9216 + between(0, 2000));
  const vector = () => [between(-20, 20), between(-20, 20)];
  const planes = put(Int32Array, 0, [block(), block(), block(), block()]);
  const weight =
    put(Int32Array, 48, [between(0, 7), between(-128, 127), between(-128, 127), pick(0, WEIGHTS[bits])]) - 32;
  const luma = [planes, STRIDE, ...vector(), pick(4, 8, 12, 16, 20), pick(4, 8, 9, 16, 17), weight];
  const [size, spread] = [pick(2, 200, 8000), between(1, 14_000)];
  const argumentsOf = {
    threeSads: () => [source, block(), block(), block(), STRIDE, to],
    fourSads: () => [source, block(), block(), block(), block(), STRIDE, to],
    detail: () => [block(), STRIDE],
    moveLuma: () => [to, 32, ...luma],
    findLuma: () => [to, put(Int32Array, 64, [32]), ...luma],
    moveChroma: () => [to, to + step * 16, 32, block(), STRIDE, ...vector(), pick(2, 4, 8), pick(2, 4, 8, 16)],
    mix: () => [to, 32, source, 16, block(), STRIDE, pick(32, between(-64, 128))],
    halfPlanes: () => [to, to + 1024, to + 2048, block(), STRIDE, pick(16, 32, 48), 8, source + 1024],
    smallPlanes: () => [block(), to, to + 512, to + 1024, to + 1536, STRIDE, 32, pick(8, 24), 8],
    transform: () => [to, source, base + 9216],
    quantise: () => [
      put(Int16Array, 1024, many(-size, size)),
      put(Int16Array, 128, many(1, spread)),
      put(Int16Array, 256, many(0, Math.floor(2 ** 15 / spread))),
    ],
  };
  const kind = Object.entries(argumentsOf).find(([start]) => name.startsWith(start));
  return { bytes, args: kind?.[1]() ?? [source, 16, block(), STRIDE] };
}

const ROUTINES = ([8, 10] as const).flatMap((bits) =>
  WebAssembly.Module.exports(core.routines![bits]).map(({ name }) => [name, bits] as const),
);

test.each(ROUTINES)('%s at %i bits gives what the routine in its slot gives', (name, bits) => {
  rewind();
  const [base] = [stock, ours].map((instance) => Math.ceil(instance._malloc(3 * ARENA) / 64) * 64);
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const [wanted, got] = [stock, ours].map((instance) => {
        const { bytes, args } = setUp(name, bits, instance, base, seed);
        const routine = tableOf(instance).get(slotOf(name, bits));
        expect(routine.length).toBe(args.length);
        return { result: routine(...args), memory: Buffer.from(bytes).toString('latin1') };
      });
      return got.result === wanted.result && got.memory === wanted.memory;
    }),
    { numRuns: name.endsWith('Luma') ? 200 : 30 },
  );
});

test.each([
  ['-preset medium -crf 18', 'yuv420p'],
  ['-preset veryslow -crf 30', 'yuv420p'],
  ['-preset ultrafast', 'yuv420p'],
  ['-preset slow -flags +ildct+ilme', 'yuv420p'],
  ['-crf 1', 'yuv422p'],
  ['-crf 0', 'yuv444p'],
  ['-crf 51', 'gray'],
  ['-preset slower -crf 18', 'yuv420p10le'],
  ['-crf 1 -flags +ildct+ilme', 'yuv422p10le'],
])('x264 %s makes the same stream of %s', (options, format) => {
  rewind();
  const fading = 'testsrc2=s=100x68:d=0.4,noise=alls=9:allf=t,fade=in:2:7';
  const [wanted, got] = [stock, ours].map((instance) => {
    const input = ['-v', 'error', '-f', 'lavfi', '-i', fading, '-pix_fmt', format];
    expect(instance.exec(...input, '-c:v', 'libx264', ...options.split(' '), '-f', 'h264', '/out')).toBe(0);
    return Buffer.from(instance.FS.readFile('/out'));
  });
  expect(got.equals(wanted)).toBe(true);
});
