import { afterAll, expect, test } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { positionalNames } from '../../src/engine/define-filter.ts';
import { Engine } from '../../src/engine/engine.ts';
import { rational } from '../../src/engine/rational.ts';
import { findFilter } from '../../src/filters/registry.ts';
import * as std from '../../src/filters/std/index.ts';
import { noiseClip, rawClip, renderRaw, shapeOf } from '../support/clips.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const clip = noiseClip(shapeOf('YUV420P8', 4, 4), 3, 1, { matrix: 1, sar: rational(16, 15) });
const withValue = (clip: Clip, prop: string, intval: number) => std.setFrameProp({ clip, prop, intval });

async function propsOf(clip: Clip) {
  using frame = await engine.frame(clip, 1);
  expect(frame.props).toEqual(clip.props);
  return frame.props;
}

test('SetFrameProp sets tags, which it checks, and values of any name', async () => {
  const named = std.setFrameProp({ clip: withValue(clip, '_Matrix', 6), prop: 'Name', data: 'Tape 1' });
  expect(await propsOf(named)).toMatchObject({ matrix: 6, extra: { Name: 'Tape 1' } });
  expect((await propsOf(std.setFrameProp({ clip: named, prop: 'Name', delete: true }))).extra).toEqual({});
  expect(() => withValue(clip, '_FieldBased', 7)).toThrow('SetFrameProp: _FieldBased must be 0, 1 or 2, got 7.');
  expect(() => withValue(clip, '_DurationNum', 7)).toThrow('Use std.AssumeFPS');
});

test('a pixel shape can be set one term at a time', async () => {
  expect((await propsOf(withValue(withValue(clip, '_SARNum', 12), '_SARDen', 11))).sar).toEqual(rational(12, 11));
});

test('properties are removed and copied by name, by pattern or all together', async () => {
  const tagged = withValue(withValue(withValue(clip, 'Ab', 1), 'Ac', 2), 'B', 3);
  expect((await propsOf(std.removeFrameProps({ clip: tagged, props: 'A*' }))).extra).toEqual({ B: 3 });
  const bare = std.removeFrameProps({ clip: tagged });
  expect(await propsOf(bare)).toMatchObject({ matrix: 2, sar: rational(1) });
  expect(await propsOf(std.copyFrameProps({ clip: bare, prop_src: tagged }))).toEqual(tagged.props);
  const some = await propsOf(std.copyFrameProps({ clip: tagged, prop_src: bare, props: ['B', '_Matrix'] }));
  expect([some.matrix, some.sar, some.extra]).toEqual([2, rational(16, 15), { Ab: 1, Ac: 2 }]);
});

test('attached frames stay with theirs through cuts and filters', async () => {
  const [first, second] = [10, 20].map((base) => {
    const mclip = rawClip(shapeOf('GRAY8', 1, 1), Uint8Array.of(base, base + 1, base + 2));
    return std.clipToProp({ clip, mclip });
  });
  const joined = std.invert({ clip: std.splice({ clips: [std.reverse({ clip: first }), second] }) });
  const alpha = std.propToClip({ clip: std.trim({ clip: joined, first: 1 }) });
  expect([...(await renderRaw(engine, alpha))]).toEqual([11, 10, 20, 21, 22]);
  expect(() => std.propToClip({ clip })).toThrow('no earlier ClipToProp');
  const partly = std.propToClip({ clip: std.splice({ clips: [first, clip] }) });
  await expect(renderRaw(engine, partly)).rejects.toThrow('frame 3 has no frame in _Alpha');
});

test.each([
  ['tivtc.TFM', 'clip order field mode PP ovr input output outputC'],
  ['tivtc.TDecimate', 'clip mode cycleR cycle rate'],
  ['resize.Bicubic', 'clip width height format matrix matrix_s'],
  ['nnedi3.nnedi3', 'clip field dh planes nsize'],
  ['std.Lut2', 'clipa clipb planes lut lutf function bits'],
  ['descale.Debicubic', 'src width height b c src_left src_top'],
])("%s takes arguments by position in the original's order", (id, order) => {
  const { description } = findFilter(id);
  expect(`${positionalNames(description).join(' ')} `).toContain(`${order} `);
  expect(positionalNames(description)).toEqual(expect.arrayContaining(description.params.map(({ name }) => name)));
});
