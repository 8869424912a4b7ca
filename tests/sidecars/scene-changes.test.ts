import { afterAll, expect, it } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { sceneChangesOf } from '../../src/filters/scene-changes.ts';
import { rawClip, shapeOf } from '../support/clips.ts';
import { ffmpeg } from '../support/tools.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

it.each([
  ['YUV420P8', 'yuv420p'],
  ['YUV422P10', 'yuv422p10le'],
  ['RGB24', 'gbrp'],
])('finds the cuts in %s, but not a flash, a pan or a fade', async (format, pixels) => {
  const shots = [
    "testsrc2=s=160x90:d=1,drawbox=c=white:t=fill:enable='eq(n,12)'",
    'smptebars=s=160x90:d=1,scroll=h=0.05',
    'mandelbrot=s=160x90,trim=duration=1,fade=out:10:15',
    'testsrc=s=160x90:d=0.4',
  ];
  const graph = `${shots.map((shot, index) => `${shot},setsar=1[s${index}]`).join(';')};[s0][s1][s2][s3]concat=n=4`;
  const raw = ffmpeg(['-filter_complex', graph, '-pix_fmt', pixels, '-f', 'rawvideo', '-']);
  expect(await sceneChangesOf(rawClip(shapeOf(format, 160, 90), raw)).read({ engine })).toEqual([25, 50, 75]);
});
