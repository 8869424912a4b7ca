import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { milDeinterlace } from '../../src/filters/fields/mil-deinterlace.ts';
import { noise, noiseClip, rawClip, renderRaw, samplesOf, shapeOf } from '../support/clips.ts';
import { range } from './footage.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const FRAMES = 4;

test('every method agrees with its formula', async () => {
  const settings = fc.record({
    bits: fc.constantFrom(8, 10, 16),
    width: fc.integer({ min: 1, max: 40 }),
    height: fc.integer({ min: 2, max: 9 }),
    method: fc.constantFrom('discard', 'average', 'bob'),
    motion: fc.constantFrom('none', 'adaptive', 'mask'),
    first_field: fc.constantFrom('even', 'odd'),
    num_frames: fc.integer({ min: 2, max: 4 }),
    reference_frame: fc.nat(1),
    threshold: fc.nat(200),
  });
  await fc.assert(
    fc.asyncProperty(settings, async ({ bits, width, height, method, motion, ...args }) => {
      const shape = shapeOf(`GRAY${bits}`, width, height);
      const raw = noise(shape, FRAMES);
      const input = samplesOf(shape, raw);
      const at = (n: number, y: number, x: number) =>
        input[(Math.max(0, Math.min(n, FRAMES - 1)) * height + y) * width + x];
      function expected(n: number, second: number, y: number, x: number) {
        const group = range(n - args.reference_frame, args.num_frames).map((other) => at(other, y, x));
        const moves = Math.max(...group) - Math.min(...group) > args.threshold << (bits - 8);
        if (motion === 'mask') return moves ? 2 ** bits - 1 : 0;
        if (motion === 'adaptive' && !moves) return at(n, y, x);
        const beside = at(n, y > 0 ? y - 1 : 1, x) + at(n, y + 1 < height ? y + 1 : y - 1, x);
        if (method === 'average') return (beside + 2 * at(n, y, x) + 2) >> 2;
        return y % 2 === (Number(args.first_field === 'odd') ^ second) ? at(n, y, x) : (beside + 1) >> 1;
      }
      const type = motion === 'none' ? method : (`adaptive_${method}` as const);
      const clip = milDeinterlace({ clip: rawClip(shape, raw), type, motion_output: motion === 'mask', ...args });
      const fields = range(0, FRAMES).flatMap((n) => range(0, method === 'bob' ? 2 : 1).map((second) => [n, second]));
      expect([...samplesOf(shape, await renderRaw(engine, clip))]).toEqual(
        fields.flatMap(([n, second]) =>
          range(0, width * height).map((i) => expected(n, second, Math.floor(i / width), i % width)),
        ),
      );
    }),
  );
});

test('the first field follows the file, and bob doubles the rate', async () => {
  const clip = noiseClip(shapeOf('YUV420P8', 20, 12), 2, 1, { fieldOrder: 'bff' });
  const following = milDeinterlace({ clip, type: 'bob' });
  expect(await renderRaw(engine, following)).toEqual(
    await renderRaw(engine, milDeinterlace({ clip, type: 'bob', first_field: 'odd' })),
  );
  expect(following.timeline.fps).toEqual({ num: 50, den: 1 });
});

test('refuses a mask without motion, and a reference outside the group', () => {
  const clip = noiseClip(shapeOf('GRAY8', 8, 8), 2);
  expect(() => milDeinterlace({ clip, motion_output: true })).toThrow('motion_output needs an adaptive type');
  expect(() => milDeinterlace({ clip, reference_frame: 3 })).toThrow('reference_frame must be from 0 to 2');
});
