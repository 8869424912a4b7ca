import { host } from '#host';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import type { DvdLayout } from '../../src/media/discs/disc.ts';
import { dvdPieces } from '../../src/media/discs/dvd/join-cells.ts';
import { findDiscs } from '../../src/batch/discs/find-discs.ts';
import { joinPieces } from '../../src/media/discs/pieces.ts';
import { writeMatroska } from '../../src/matroska/writer.ts';
import { openSource } from '../../src/media/open-source.ts';
import { foreignMedia } from '../../src/media/tracks/foreign-media.ts';
import { writeOrDiscard } from '../../src/platform/files.ts';
import { joinFiles } from '../../src/platform/joined-file.ts';
import { openDirectory } from '../../src/platform/node/folders.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { framesInOrder, movingPicture, open, timesOf } from '../media/sources.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';
import { makeSlideShow } from './make-dvd.ts';

const folder = scratchFolder();
afterAll(folder.remove);

test.each([
  ['mpeg2video', []],
  ['libx264', ['-x264-params', 'open-gop=1:b-adapt=0']],
])('any stretches of %s with open groups play exactly their frames', async (codec, options) => {
  const path = folder.path(`${codec}.m2ts`);
  ffmpeg([...movingPicture(48), '-c:v', codec, '-g', '9', '-bf', '2', ...options, path]);
  using whole = await open(path);
  const frames = await framesInOrder(whole.clip);
  const ticks = (frame: number) =>
    Math.round((90_000 * whole.sections[0].clock.num) / whole.sections[0].clock.den) + 3600 * frame;
  const stretch = fc.tuple(fc.nat(40), fc.integer({ min: 1, max: 8 })).map(([first, count]) => [first, first + count]);
  const [stretches] = fc.sample(fc.array(stretch, { minLength: 8, maxLength: 8 }), 1);

  const file = await host.open({ path });
  const parts = stretches.map(([from, to], n) => ({
    firstByte: n * file.size,
    shown: [ticks(from), ticks(to)] as const,
  }));
  using joined = await openSource(
    joinFiles(
      'title',
      parts.map(() => ({ file })),
    ),
    { parts },
  );
  const numbersOf = async ({ clip }: typeof whole) =>
    (await framesInOrder(clip)).map((frame) => frames.findIndex((each) => each.equals(frame)));
  const numbers = await numbersOf(joined);
  expect(numbers).toEqual(stretches.flatMap(([from, to]) => [...frames.keys()].slice(from, to)));
  expect(joined.clip.timeline.fps).toEqual({ num: 25, den: 1 });

  // In a copy, the frames that only others need must stay hidden.
  const contents = await (await foreignMedia(joined)).on('stored');
  const output = await createOutput(`${path}.mkv`, { force: false, inputs: [] });
  await writeOrDiscard(output, () => writeMatroska(output, contents, contents.packets()));
  using copy = await open(`${path}.mkv`);
  expect(copy.hiddenFrames).toBeGreaterThan(0);
  expect(await numbersOf(copy)).toEqual(numbers);
});

test("a DVD's still picture lasts as long as its sound", async () => {
  makeSlideShow(folder.path('slides'));
  const files = await openDirectory(folder.path('slides'));
  const [{ titles }] = await findDiscs(files);
  const { source } = await joinPieces('slides', await dvdPieces(titles[0].layout as DvdLayout, files), {});
  expect(timesOf(source.clip)).toEqual([0, expect.closeTo(2, 1)]);
});
