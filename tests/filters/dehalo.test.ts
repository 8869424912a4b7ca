import { afterAll, describe, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { bidehalo, dehaloAlpha, fineDehalo, maskedDha } from '../../src/filters/dehalo/index.ts';
import { convolution, expr, maskedMerge } from '../../src/filters/std/index.ts';
import { depth, join } from '../../src/filters/vsutil/index.ts';
import { difference, noiseClip, rawClip, readY4m, shapeOf } from '../support/clips.ts';
import { gridsOf } from '../support/planes.ts';
import { type ReferenceCase, referenceCases, referencePath } from '../support/reference.ts';
import { hasShared } from '../support/shared.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const planesOf = async (clip: Clip) => (await gridsOf(engine, clip)).map((grid) => grid.flat());

function withPeersValues({ filter, params }: ReferenceCase, clip: Clip): Clip {
  if (filter === 'steps.masked_dha') return maskedDha({ clip, ...params });
  if (filter === 'havsfunc.DeHalo_alpha') return dehaloAlpha({ clip, ...params });
  const { showmask, rx = 2, ...rest } = params as Record<string, number>;
  return fineDehalo({ clip, rx, ry: rx, darkstr: 1, rfactor: 1.5, show_mask: showmask, ...rest });
}

describe.skipIf(!hasShared)('the reference cases', () => {
  const cases = referenceCases(/^(havsfunc|steps)\./);
  test('are there', () => expect(cases.length).toBe(11));

  test.each(cases)('$name is above 45 dB', async (each) => {
    const [input, expected] = [each.inputs[0], each.output].map((path) => readY4m(referencePath(path)).clip);
    const [[luma, ...chroma], [peerLuma, ...peerChroma]] = await Promise.all(
      [withPeersValues(each, input), expected].map(planesOf),
    );
    expect(difference(luma, peerLuma, peakOf(input.format)).psnr).toBeGreaterThan(45);
    expect(chroma).toEqual(peerChroma);
  });
});

/** A dark disc on grey, and the same after a sharpener that left a halo around it. */
function haloed(amount: number) {
  const side = 96;
  const disc = (index: number) => (Math.hypot((index % side) - 48, Math.floor(index / side) - 48) < 25 ? 40 : 150);
  const hard = rawClip(
    shapeOf('GRAY8', side, side),
    Uint8Array.from({ length: side * side }, (_, index) => disc(index)),
  );
  const clean = convolution({ clip: hard, matrix: [1, 2, 1], mode: 'hv' });
  const blurred = convolution({ clip: clean, matrix: [1, 2, 2, 2, 1], mode: 'hv' });
  return expr({ clips: [clean, blurred], expr: `x x y - 0 max ${amount} * +` });
}

const overshoot = async (clip: Clip) =>
  (await planesOf(clip))[0].reduce((sum, value) => sum + Math.max(value - 150, 0), 0);

describe.each([
  ['dehalo_alpha', dehaloAlpha, 2],
  ['fine_dehalo', fineDehalo, 2],
  ['masked_dha', maskedDha, 2],
  ['bidehalo', bidehalo, 0.5],
] as const)('%s', (_, filter, amount) => {
  const clip = haloed(amount);

  test('weakens a halo', async () => {
    expect(await overshoot(filter({ clip }))).toBeLessThan(0.8 * (await overshoot(clip)));
  });

  test.each([10, 16, 32])('gives the same picture at %i bits, and keeps the chroma and the tags', async (bitdepth) => {
    const chroma = noiseClip(shapeOf('GRAY8', 48, 48), 1);
    const deep = depth({ clip: join({ planes: [clip, chroma, chroma] }), bitdepth, range_in: 1, dither_type: 'none' });
    const result = filter({ clip: deep });
    expect(result.props).toEqual(deep.props);
    const [luma, ...rest] = await planesOf(depth({ clip: result, bitdepth: 8, dither_type: 'none' }));
    expect(difference(luma, (await planesOf(filter({ clip })))[0]).psnr).toBeGreaterThan(50);
    expect(rest).toEqual([...(await planesOf(chroma)), ...(await planesOf(chroma))]);
  });
});

test.each([fineDehalo, maskedDha])('ref is merged through the mask that show_mask gives', async (filter) => {
  const clip = haloed(2);
  const ref = noiseClip(clip, 1);
  const expected = maskedMerge({ clipa: clip, clipb: ref, mask: filter({ clip, show_mask: true }) });
  expect(await planesOf(filter({ clip, ref }))).toEqual(await planesOf(expected));
  expect(await planesOf(expected)).not.toEqual(await planesOf(clip));
});

test('bidehalo takes ref where it is darker', async () => {
  const [clip, ref] = [1, 2].map((seed) => noiseClip(shapeOf('GRAY8', 16, 16), 1, seed));
  expect(await planesOf(bidehalo({ clip, ref }))).toEqual(
    await planesOf(expr({ clips: [clip, ref], expr: 'x y min' })),
  );
});

test('bidehalo passes arguments on, as an object or as JSON', async () => {
  const clip = haloed(0.5);
  const strong = await planesOf(bidehalo({ clip, bm3d_args: { sigma: 40 } }));
  expect(strong).not.toEqual(await planesOf(bidehalo({ clip })));
  expect(await planesOf(bidehalo({ clip, bm3d_args: '{"sigma": 40}' }))).toEqual(strong);
  expect(() => bidehalo({ clip, bilateral_args: { algorithm: 9 } })).toThrow(
    'bilateral_args does not suit Bilateral: algorithm',
  );
});

test("fine_dehalo's seven views all differ", async () => {
  const clip = convolution({ clip: noiseClip(shapeOf('YUV420P8', 48, 48), 1), matrix: [1, 2, 2, 2, 1], mode: 'hv' });
  const views = await Promise.all([1, 2, 3, 4, 5, 6, 7].map((show_mask) => planesOf(fineDehalo({ clip, show_mask }))));
  expect(views.map((planes) => planes.length)).toEqual(Array(7).fill(1));
  expect(new Set(views.map(String)).size).toBe(7);
});

test('thresholds in the wrong order are refused', () => {
  expect(() => fineDehalo({ clip: haloed(1), thmi: 200 })).toThrow(
    'fine_dehalo: thmi must be below thma (128), got 200.',
  );
});
