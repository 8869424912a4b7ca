import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rational } from '../../src/engine/rational.ts';
import { syntaxOf } from '../../src/media/bitstream/syntax.ts';
import { rawDemuxer } from '../../src/media/demux/blocks.ts';
import type { Demuxer } from '../../src/media/demux/demuxer.ts';
import { programStreamDemuxer } from '../../src/media/demux/program-stream.ts';
import { transportStreamDemuxer } from '../../src/media/demux/transport-stream.ts';
import { assembleIndex } from '../../src/media/index/assemble.ts';
import { Scanner } from '../../src/media/index/scan.ts';
import { fileFromBytes, type InputFile } from '../../src/platform/files.ts';
import { ffmpeg } from '../support/tools.ts';
import { movingPicture } from './sources.ts';

const DEMUXERS: Record<string, (file: InputFile) => Demuxer | Promise<Demuxer>> = {
  mpegts: (file) => transportStreamDemuxer(file, 0x100),
  vob: (file) => programStreamDemuxer(file, 0x1e0),
};

async function indexOf(file: InputFile, container: string, codec: string) {
  const demuxer = await (DEMUXERS[container] ?? rawDemuxer)(file);
  const syntax = syntaxOf(codec, new Uint8Array())!;
  const scanner = new Scanner(syntax, false);
  for await (const payload of demuxer.scan()) scanner.add(payload);
  scanner.finish();
  const rates = { declaredRate: rational(25), codedRate: syntax.parser.rate() };
  return { demuxer, index: assembleIndex(scanner, { ...demuxer, ...rates, container, fileSize: file.size }) };
}

const isRising = (values: ArrayLike<number>) =>
  Array.from(values).every((value, i) => i === 0 || value > values[i - 1]);

test.each([
  ['mpegts', 'h264', 'libx264'],
  ['mpegts', 'mpeg2video', 'mpeg2video'],
  ['vob', 'mpeg2video', 'mpeg2video'],
  ['hevc', 'hevc', 'libx265'],
  ['m4v', 'mpeg4', 'mpeg4'],
])('any corruption of %s with %s gives a sound index or none', async (container, codec, encoder) => {
  const clean = ffmpeg([
    ...movingPicture(24, '25', '32x32'),
    '-c:v',
    encoder,
    '-g',
    '6',
    '-bf',
    '2',
    '-f',
    container,
    '-',
  ]);
  const place = fc.nat(clean.length - 1);
  const faults = [fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 400, size: 'max' }), place, fc.nat(900)] as const;
  const property = fc.asyncProperty(...faults, async (changes, hole, length) => {
    const bytes = Buffer.from(clean);
    for (const [at, value] of changes) bytes[at] = value;
    const file = fileFromBytes('spoiled', Buffer.concat([bytes.subarray(0, hole), bytes.subarray(hole + length)]));
    const { demuxer, index } = await indexOf(file, container, codec);
    if (!index) return;
    const { entries, sizes, ticks } = index;
    expect(entries[0].firstFrame).toBe(0);
    expect(
      [entries.map(({ firstFrame }) => firstFrame), entries.map(({ packet }) => packet), ticks].map(isRising),
    ).toEqual([true, true, true]);
    // Reading from the last entry must give the same packets as reading through it.
    const [all, last] = [[], []] as Uint8Array[][];
    for await (const { data } of demuxer.packets(index, entries[0])) all.push(data);
    for await (const { data } of demuxer.packets(index, entries.at(-1)!)) last.push(data);
    expect(all.length).toBe(sizes.length - entries[0].packet);
    expect(Buffer.concat(last).equals(Buffer.concat(all.slice(entries.at(-1)!.packet - entries[0].packet)))).toBe(true);
  });
  await fc.assert(property, { seed: 4, numRuns: 100, endOnFailure: true });
});
