// FFmpeg's fieldmatch and decimate are ports of VIVTC, so they judge it. Only in chroma does FFmpeg count far more combing.
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { allSpans } from '../../src/engine/timeline.ts';
import { vdecimate, vfm } from '../../src/filters/fields/index.ts';
import { invert } from '../../src/filters/std/index.ts';
import { renderRaw } from '../support/clips.ts';
import { ffmpeg } from '../support/tools.ts';
import { clipOf, identify, pictures, range, split, spread, textFile } from './footage.ts';

const engine = new Engine({ threads: 1, checked: true });
afterAll(() => engine[Symbol.dispose]());

const film = pictures(40);
const telecined = spread(film.slice(0, 16), [2, 3]);
/** With an edit that leaves an orphan field, and a stretch of video. */
const edited = [...telecined.slice(0, 8), ...telecined.slice(12), ...spread(film.slice(20, 28), [1])];

const RAW = ['-f', 'rawvideo', '-pix_fmt', 'yuv420p'];
const natively = (frames: Buffer[], filter: string) =>
  ffmpeg(
    [...RAW, '-s', '160x96', '-i', '-', '-vf', filter, '-vsync', 'passthrough', ...RAW, '-'],
    Buffer.concat(frames),
  );

test('VFM and VDecimate give the film back, over the same moments', async () => {
  const source = clipOf(telecined);
  const clip = vdecimate({ clip: vfm({ clip: source, order: 1 }) });
  expect(identify(await renderRaw(engine, clip), film)).toEqual(range(0, 16));
  expect(allSpans(clip.timeline)).toEqual(allSpans(source.timeline));
});

test.each(['pc', 'pc_n', 'pc_u', 'pc_n_ub', 'pcn', 'pcn_ub'].map((name, mode) => [name, mode as 0] as const))(
  'VFM picks the fields that FFmpeg does in mode %s',
  async (name, mode) => {
    const [field, side] = mode % 2 ? ([1, 'top'] as const) : ([3, 'bottom'] as const);
    const ours = await renderRaw(
      engine,
      vfm({ clip: clipOf(edited), order: 1, field, mode, micmatch: 2, chroma: false }),
    );
    const theirs = natively(edited, `fieldmatch=order=tff:field=${side}:mode=${name}:combmatch=full`);
    expect(split(ours).map((frame, n) => frame.equals(split(theirs)[n]))).toEqual(edited.map(() => true));
  },
);

test("VFM goes by a frame's flag, marks what stays combed, and takes the fields from clip2", async () => {
  const source = clipOf(edited, { fieldOrder: 'tff' });
  const clip = vfm({ clip: source, order: 0, clip2: invert({ clip: source }), micout: true });
  expect(identify(await renderRaw(engine, invert({ clip })), film).slice(0, 5)).toEqual([0, 1, 1, 2, 3]);
  using matched = await engine.frame(clip, 2);
  using video = await engine.frame(clip, 18);
  expect(matched.props).toMatchObject({ fieldOrder: 'progressive', extra: { VFMMatch: 0, _Combed: false } });
  expect(matched.props.extra?.VFMMics).not.toContain(-1);
  expect(video.props.extra?._Combed).toBe(true);
});

test('VDecimate drops what FFmpeg does: a duplicate, or else the first frame of a scene', async () => {
  const otherScene = film.slice(20, 27).map((frame) => Buffer.from(frame.map((sample) => 255 - sample)));
  const frames = [...[0, 1, 1, 2, 3, 4, 5, 6].map((n) => film[n]), ...otherScene];
  const ours = await renderRaw(engine, vdecimate({ clip: clipOf(frames) }));
  expect(identify(ours, frames).slice(0, 8)).toEqual([0, 1, 3, 4, 5, 6, 7, 9]);
  expect(identify(ours, frames)).toEqual(identify(natively(frames, 'decimate'), frames));
});

test('VDecimate obeys overrides, and with dryrun only marks', async () => {
  const clip = clipOf([0, 1, 1, 2, 3, 4, 5, 5, 6, 7].map((n) => film[n]));
  const ovr = textFile('5,9 +++-+');
  expect(identify(await renderRaw(engine, vdecimate({ clip, ovr })), film)).toEqual([0, 1, 2, 3, 4, 5, 5, 7]);
  const marked = [];
  for await (const { props } of engine.frames(vdecimate({ clip, ovr, dryrun: true }))) marked.push(props.extra);
  expect(marked.map((extra) => Number(extra?.VDecimateDrop)).join('')).toBe('0010000010');
  expect(marked[2]).toMatchObject({ VDecimateMaxBlockDiff: 0, VDecimateTotalDiff: 0 });
});
