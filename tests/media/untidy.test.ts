import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { rational } from '../../src/engine/rational.ts';
import { nutStream } from '../../src/media/nut.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import { pitchesAt, record, render, samplesIn, streamsOf } from './recordings.ts';
import { expectExactSeeks, expectSameFrames, framesInOrder, movingPicture, nativeFrames, open } from './sources.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const COPY = { video: { codec: 'copy' } };
const X264 = '-c:v libx264 -g 12 -sc_threshold 0';
const MPEG2 = '-c:v mpeg2video -g 12 -bf 2 -q:v 3';

const packetsOf = (path: string): { pos: number; size: number; pts: number; flags: string }[] =>
  ffprobe(path, '-select_streams', 'v', '-show_packets').packets.map((packet: Record<string, string>) => ({
    ...packet,
    pos: Number(packet.pos),
    size: Number(packet.size),
  }));

/** The file opens as the frames of `clean` from `first` on, in order and by seeks, and a copy plays as them. */
async function expectFramesOf(path: string, clean: string[], first = 0) {
  using source = await open(path);
  const { clip, codec } = source;
  const [frames, truth] = [await framesInOrder(clip), clean.flatMap((each) => nativeFrames(each, clip)).slice(first)];
  expectSameFrames(codec.name, clip, frames, truth);
  await expectExactSeeks(clip, frames, [frames.length - 3]);
  expect(source.warnings).toEqual([]);
  expectSameFrames(codec.name, clip, nativeFrames((await render(path, `${path}.mkv`, COPY)).path, clip), truth);
}

test.each(['wtv', 'nut'])('%s that starts in mid-group opens at its first whole picture', async (extension) => {
  const [clean, path] = [folder.path('clean.ts'), folder.path(`late.${extension}`)];
  record(clean, { frames: 72, options: MPEG2 });
  ffmpeg(['-i', clean, '-c', 'copy', '-bsf:v', 'noise=drop=lt(n\\,5)', path]);
  await expectFramesOf(path, [clean], 12);
});

test.each(['flv', 'asf'])('B-frames with no times of display are in order in %s', async (extension) => {
  const [clean, path] = [folder.path('clean.264'), folder.path(`untimed.${extension}`)];
  record(clean, { options: X264 });
  ffmpeg(['-i', clean, '-c', 'copy', '-bsf:v', 'setts=ts=N*40', path]);
  await expectFramesOf(path, [clean]);
});

test('PVA, in which only keyframes have times, keeps every frame', async () => {
  const [clean, path] = [folder.path('clean.m2v'), folder.path('dvb.pva')];
  const bytes = record(clean, { frames: 48, options: MPEG2 });
  const PIECE = 2000;
  let count = 0;
  const pieces = packetsOf(clean).flatMap(({ pos, size, flags }, n) =>
    Array.from({ length: Math.ceil(size / PIECE) }, (_, piece) => {
      const time = Buffer.alloc(piece === 0 && flags[0] === 'K' ? 4 : 0);
      if (time.length > 0) time.writeUint32BE(90_000 + 3600 * (n && n + 2));
      const data = bytes.subarray(pos + piece * PIECE, pos + Math.min(size, (piece + 1) * PIECE));
      const header = Buffer.from([0x41, 0x56, 1, count++ & 255, 0x55, time.length * 4, 0, 0]);
      header.writeUint16BE(time.length + data.length, 6);
      return Buffer.concat([header, time, data]);
    }),
  );
  writeFileSync(path, Buffer.concat(pieces));
  await expectFramesOf(path, [clean]);
});

test('Sorenson Video 3, whose B-frames have no times of display in MOV, is in order', async () => {
  const field = (value: number, bits: number) => value.toString(2).padStart(bits, '0');
  const golomb = (value: number) => `${(value + 1).toString(2).slice(1).replace(/./g, '0$&')}1`;
  const bytesOf = (bits: string) =>
    Buffer.from(
      bits
        .padEnd(64, '0')
        .match(/.{8}/g)!
        .map((byte) => parseInt(byte, 2)),
    );
  // Nothing here encodes it. Each picture is one flat intra block, whose one coefficient makes it brighter than the last.
  const packets = [0, 3, 1, 2, 6, 4, 5].map((frame, pts) => {
    const [type, block] = frame === 0 ? [2, 1] : frame % 3 === 0 ? [0, 9] : [1, 5];
    const header = `${golomb(type)}0${field(frame, 8)}${field(28, 5)}000000`;
    const slice = bytesOf(header + [block, 0, 32 * frame + 63, 0].map(golomb).join(''));
    return { pts, key: frame === 0, data: Buffer.concat([Buffer.of(0x21, slice.length), slice]) };
  });
  const extradata = Buffer.concat([
    Buffer.from('\0\0\0\x18SMI SEQH\0\0\0\x08'),
    bytesOf(`111${field(16, 12).repeat(2)}`),
  ]);
  const codec = { name: 'svq3', fourcc: Buffer.from('SVQ3').readUint32LE(), extradata, width: 16, height: 16 };
  const pieces = [];
  for await (const piece of nutStream({ ...codec, reorderDepth: 0 }, rational(1, 25), packets)) pieces.push(piece);
  const path = folder.path('sorenson.mov');
  ffmpeg(['-f', 'nut', '-i', '-', '-c', 'copy', '-bsf:v', 'setts=ts=N/25/TB', path], Buffer.concat(pieces));
  using source = await open(path);
  const lumas = (await framesInOrder(source.clip)).map(([luma]) => luma);
  expect([new Set(lumas).size, ...source.warnings]).toEqual([7]);
  expect(lumas).toEqual(lumas.toSorted((a, b) => a - b));
});

test('a copy of an AVI passes its check with dropped frames at both ends', async () => {
  const path = folder.path('dropped.avi');
  record(path, { frames: 20, options: '-vf select=not(eq(n\\,1)+eq(n\\,17)) -fps_mode passthrough -c:v mpeg4' });
  expect(streamsOf((await render(path, `${path}.mkv`, COPY)).path, 'v')).toMatchObject([{ nb_read_frames: '18' }]);
});

test('H.264 in AVI decodes though its set-up data is nonsense', async () => {
  const [clean, path] = [folder.path('clean.avi'), folder.path('false.avi')];
  const bytes = record(clean, { frames: 15, options: `${X264} -flags +global_header -bsf:v dump_extra` });
  const format = bytes.indexOf('strf');
  writeFileSync(path, bytes.fill(6, format + 48, format + 8 + bytes.readUint32LE(format + 4)));
  await expectFramesOf(path, [clean]);
});

test.each(['within its units', 'in place of lengths'])('H.264 in MP4 decodes with start codes %s', async (where) => {
  const [clean, path] = [folder.path('clean.mp4'), folder.path(`${where}.mp4`)];
  const bytes = record(clean, { frames: 15, options: `${X264} -x264-params aud=1` });
  for (const { pos, size } of packetsOf(clean)) {
    for (let at = pos, length; at < pos + size; at += 4 + length) {
      length = bytes.readUint32BE(at);
      bytes.writeUint32BE(at === pos && where.startsWith('within') ? size - 4 : 1, at);
    }
  }
  writeFileSync(path, bytes);
  await expectFramesOf(path, [clean]);
});

/** Two encodes whose parameter sets do not fit each other. */
const unlikeHalves = (extension: string) =>
  ['-coder ac', '-coder vlc -output_ts_offset 0.96'].map((options, n) => {
    const path = folder.path(`half-${n}.${extension}`);
    const own = extension === 'flv' ? options : options.replace(/ -output.*/, '');
    return { path, bytes: record(path, { frames: 24, options: `${X264} -bf 0 ${own}` }) };
  });

test('FLV that sends new set-up data', async () => {
  const halves = unlikeHalves('flv');
  const path = folder.path('resent.flv');
  const FILE_HEADER = 13;
  writeFileSync(path, Buffer.concat([halves[0].bytes, halves[1].bytes.subarray(FILE_HEADER)]));
  await expectFramesOf(path, [halves[0].path, halves[1].path]);
});

test('MP4 with two sample descriptions', async () => {
  const halves = unlikeHalves('mp4');
  const [list, path] = [folder.path('halves.txt'), folder.path('described.mp4')];
  writeFileSync(list, halves.map((half) => `file '${half.path}'\n`).join(''));
  ffmpeg(['-f', 'concat', '-safe', '0', '-auto_convert', '0', '-i', list, '-c', 'copy', path]);
  const packets = packetsOf(path);
  let bytes = readFileSync(path);
  const find = (within: Buffer, name: string) => within.lastIndexOf(name) - 4;
  const boxAt = (within: Buffer, at: number) => within.subarray(at, at + within.readUint32BE(at));
  const numbers = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  function rewrite(name: string, content: Buffer): void {
    const at = find(bytes, name);
    const growth = 8 + content.length - bytes.readUint32BE(at);
    bytes = Buffer.concat([bytes.subarray(0, at + 8), content, bytes.subarray(at + bytes.readUint32BE(at))]);
    for (const parent of [name, 'stbl', 'minf', 'mdia', 'trak', 'moov'].map((each) => find(bytes, each))) {
      bytes.writeUint32BE(bytes.readUint32BE(parent) + growth, parent);
    }
  }
  rewrite(
    'stsd',
    Buffer.concat([numbers(0, 2), ...halves.map((half) => boxAt(half.bytes, find(half.bytes, 'stsd') + 16))]),
  );
  rewrite('stsc', numbers(0, 2, 1, 24, 1, 2, 24, 2));
  rewrite('stco', numbers(0, 2, packets[0].pos, packets[24].pos));
  writeFileSync(path, bytes);
  await expectFramesOf(path, [halves[0].path, halves[1].path]);
});

test.each(['rv10', 'rv20'])('a copy of RealVideo (%s) plays', async (codec) => {
  const path = folder.path(`${codec}.rm`);
  record(path, { frames: 15, options: `-c:v ${codec}` });
  const copy = (await render(path, `${path}.mkv`, COPY)).path;
  const hashOf = (file: string) => String(ffmpeg(['-i', file, '-vsync', 'passthrough', '-f', 'md5', '-']));
  expect([streamsOf(copy, 'v')[0].nb_read_frames, hashOf(copy)]).toEqual(['15', hashOf(path)]);
});

test('sound whose times stray and come back is unbroken, and a true gap stays', async () => {
  const path = folder.path('uneven.mkv');
  const times = 'asetpts=PTS+if(between(N\\,20000\\,22000)\\,720\\,0)+if(gt(N\\,72000)\\,4800\\,0)';
  ffmpeg([
    ...movingPicture(75),
    '-f',
    'lavfi',
    '-i',
    `sine=440:r=48000:d=2.9,${times}`,
    '-c:a',
    'pcm_s16le',
    '-c:v',
    'mpeg4',
    path,
  ]);
  const samples = samplesIn((await render(path, folder.path('even.mkv'), { ...COPY, audio: { codec: 'flac' } })).path);
  const silent = [...samples.keys()].filter((i) => i < 130_000 && samples[i] === 0 && samples[i + 1] === 0);
  expect(silent[0]).toBeGreaterThan(72_000);
  expect(silent.length / 48_000).toBeCloseTo(0.1, 2);
});

test.each(['copy', 'flac'])('DV whose sound changes its rate keeps its pitch (%s)', async (codec) => {
  const path = folder.path('tape.dv');
  const parts = ['48000 -aspect 4:3', '32000 -aspect 16:9'].map((options) =>
    record(path, { frames: 12, tones: [1000], options: `-s 720x576 -ac 2 -ar ${options}` }),
  );
  writeFileSync(path, Buffer.concat(parts));
  using source = await open(path);
  expect(source.changes).toMatchObject([
    { frame: parts[0].length / 144_000, kind: 'shape', before: '4:3', after: '16:9' },
    { frame: parts[0].length / 144_000, kind: 'sound', before: 'stereo at 48 kHz', after: 'stereo at 32 kHz' },
  ]);
  const output = await render(path, folder.path(`tape-${codec}.mkv`), { ...COPY, audio: { codec } });
  expect(pitchesAt(output.path, 0, [0.1, 0.6])).toEqual([1000, 1000]);
});

test('a picture keeps its last byte where a packet of a program stream starts with it', async () => {
  const [raw, path] = [folder.path('pictures.m2v'), folder.path('late-byte.vob')];
  const stream = record(raw, { frames: 12, options: '-c:v mpeg2video -bf 0' });
  const packets = packetsOf(raw);
  const pack = Buffer.from('000001ba4400040004010189c3f8', 'hex');
  const pieces = packets.map(({ pos }, n) => {
    const data = stream.subarray(Math.max(pos - 1, 0), n + 1 < packets.length ? packets[n + 1].pos - 1 : undefined);
    const header = Buffer.from('000001e000008080052100010001', 'hex');
    header.writeUInt16BE(data.length + 8, 4);
    header.writeUInt32BE((((n * 3600) >> 15) << 17) | 0x10001 | (((n * 3600) & 0x7fff) << 1), 10);
    return Buffer.concat([pack, header, data]);
  });
  writeFileSync(path, Buffer.concat(pieces));
  using source = await open(path);
  const sizes: number[] = [];
  for await (const { data } of source.videoPackets(0)) sizes.push(data.length);
  expect(sizes.slice(1)).toEqual(packets.slice(1).map(({ size }) => size));
  expect(sizes[0]).toBeGreaterThanOrEqual(packets[0].size);
});
