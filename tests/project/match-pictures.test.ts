import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { WHOLE } from '../../src/engine/framing.ts';
import { openSource } from '../../src/media/open-source.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { linedUp, matchPictures, offsetOf } from '../../src/project/match-pictures.ts';
import { locate } from '../../src/studio/services/moments.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const engine = new Engine({ threads: 1 });
afterAll(() => {
  folder.remove();
  engine[Symbol.dispose]();
});

/** Blotches that drift and change, and never come round again. */
const film = (seed: number) =>
  `color=gray:s=16x10:r=3:d=12,noise=alls=90:allf=t:all_seed=${seed},scale=160:90,setsar=1,framerate=24:scene=100`;

async function open(name: string, pictures: string) {
  ffmpeg(['-f', 'lavfi', '-i', pictures, '-c:v', 'mpeg4', '-q:v', '4', folder.path(name)]);
  return openSource(await openPath(folder.path(name)));
}

test.each([
  ['starts later, and is darker', 'trim=start_frame=75,setpts=N/24/TB,eq=gamma=0.7', -75, 125],
  ['has a logo first, and is sped up for PAL', 'tpad=start=30,settb=1/25,setpts=N,fps=25', 30, 230],
  ['has twice the rate, and is larger', 'trim=start_frame=4,setpts=N/24/TB,fps=48,scale=320:180', -8, 392],
  ['is cut to 4:3', 'crop=120:90,tpad=start=7', 7, 207],
  ['has bars to 4:3', 'pad=160:120:0:15,tpad=start=7', 7, 207],
])('another release that %s is lined up', async (_, filters, offset, frame) => {
  using own = await open('own.mkv', film(1));
  using other = await open('other.mkv', `${film(1)},${filters}`);
  const match = (await matchPictures(own.clip, other.clip, 150, { own: 0, other: 0, window: WHOLE }, { engine }))!;
  // Doubled frames are alike, so either of a pair is right.
  const slack = other.clip.numFrames > 1.5 * own.clip.numFrames ? 1 : 0;
  expect(Math.abs(offsetOf(own.clip, other.clip, match) - offset)).toBeLessThanOrEqual(slack);
  const shown = locate(linedUp(own.clip, other.clip, match), own.clip, { frame: 200, phase: 0 })!;
  expect(Math.abs(shown - frame)).toBeLessThanOrEqual(slack);
  expect(match.window.width * match.window.height).toBeCloseTo(
    filters.includes('crop') ? 3 / 4 : filters.includes('pad=160') ? 4 / 3 : 1,
  );
});

test('another film has no match', async () => {
  using own = await open('own.mkv', film(1));
  using other = await open('other.mkv', film(2));
  expect(
    await matchPictures(own.clip, other.clip, 150, { own: 0, other: 0, window: WHOLE }, { engine }),
  ).toBeUndefined();
});
