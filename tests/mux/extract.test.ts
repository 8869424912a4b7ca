import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { openMatroska } from '../../src/matroska/reader.ts';
import { extractedExtensions, extractTrack } from '../../src/output/extract/extract.ts';
import { writeOrDiscard } from '../../src/platform/files.ts';
import { openPath } from '../../src/platform/node/input.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { mkvmerge } from '../support/mkvtoolnix.ts';
import { decodedAll } from './judge.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);

const SOURCES = { v: 'testsrc2=d=0.4:s=64x64', a: 'aevalsrc=sin(t*3000)*lt(mod(t\\,0.2)\\,0.1)|0:d=1:s=48000' };

async function extracted(source: string, extension: string): Promise<string> {
  const file = await openMatroska(await openPath(source));
  expect(extractedExtensions(file.tracks[0])).toEqual([extension]);
  const path = `${source}.${extension}`;
  const output = await createOutput(path, { force: true, inputs: [] });
  await writeOrDiscard(output, () => extractTrack(file.tracks[0], file.packets(), [output]));
  return path;
}

const CODECS = [
  ['v', 'libx264', 'h264'],
  ['v', 'libx265 -x265-params log-level=none', 'h265'],
  ['v', 'mpeg2video -bf 2', 'm2v'],
  ['v', 'libvpx-vp9', 'ivf'],
  ['v', 'libaom-av1 -cpu-used 8', 'ivf'],
  ['v', 'ffv1', 'mkv'],
  ['a', 'aac', 'aac'],
  ['a', 'eac3', 'eac3'],
  ['a', 'flac', 'flac'],
  ['a', 'pcm_s24be', 'wav'],
  ['a', 'truehd -strict -2', 'thd'],
] as const;

it.each(['v', 'a'] as const)(
  'each codec of kind %s comes out in its own format, and decodes the same',
  async (kind) => {
    const cases = CODECS.filter(([own]) => own === kind);
    const sources = cases.map((_, place) => scratch.path(`${kind}${place}.mkv`));
    ffmpeg([
      '-f',
      'lavfi',
      '-i',
      SOURCES[kind],
      ...cases.flatMap(([, codec], place) => ['-c', ...codec.split(' '), sources[place]]),
    ]);
    const copies: string[] = [];
    for (const [place, [, , extension]] of cases.entries()) copies.push(await extracted(sources[place], extension));
    const digests = decodedAll(kind, ...sources, ...copies);
    for (const [place, [, codec]] of cases.entries()) expect(digests[cases.length + place], codec).toBe(digests[place]);
  },
);

it.each([
  ['even', 'PTS', [24_000, 1001]],
  ['uneven', 'PTS+gt(N\\,4)*0.013/TB', [1000, 1]],
])('an IVF file of %s frames declares a fitting rate, and keeps their times', async (name, times, rate) => {
  const source = scratch.path(`${name}.mkv`);
  const frames = `testsrc2=d=0.4:s=64x64:r=24000/1001,settb=1/24000,setpts=${times}`;
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    frames,
    ...'-fps_mode passthrough -enc_time_base 1/1000 -c libvpx-vp9'.split(' '),
    source,
  ]);
  const copy = await extracted(source, 'ivf');
  expect([16, 20].map((at) => readFileSync(copy).readUInt32LE(at))).toEqual(rate);
  const timesOf = (file: string) =>
    ffprobe(file, '-show_entries', 'packet=pts_time').packets.map(({ pts_time }) => Number(pts_time).toFixed(3));
  expect(timesOf(copy)).toEqual(timesOf(source));
});

it.each([
  ['libvorbis', 'ogg'],
  ['libopus', 'opus'],
])('%s that mkvmerge laced comes out as the .%s that went in', async (codec, extension) => {
  const [original, laced] = [scratch.path(`original.${extension}`), scratch.path('laced.mkv')];
  ffmpeg(['-f', 'lavfi', '-i', SOURCES.a, '-c', codec, original]);
  mkvmerge(['-o', laced, original]);
  const samples = (file: string) => ffmpeg(['-i', file, '-f', 's16le', '-']);
  const [ours, theirs] = [samples(await extracted(laced, extension)), samples(original)];
  expect(ours.subarray(0, theirs.length).equals(theirs)).toBe(true);
  // mkvmerge keeps the padding of the last frame for Opus only.
  expect(ours.length - theirs.length).toBeLessThanOrEqual(extension === 'opus' ? 0 : 4 * 2048);
});
