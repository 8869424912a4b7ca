import { writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { crcOf } from '../../src/media/bitstream/bits.ts';
import { ffmpeg, scratchFolder } from '../support/tools.ts';
import { pitchesAt, record, type Recording, render, streamsOf } from './recordings.ts';
import { movingPicture, open } from './sources.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const PACKET = 188;
const COPY = { video: { codec: 'copy' } };
const languages = (...codes: string[]) => codes.map((code, n) => `-metadata:s:a:${n} language=${code}`).join(' ');

/** Recordings one after another, as one file. */
function joined(name: string, parts: Recording[], change = (bytes: Buffer) => bytes): string {
  const path = folder.path(name);
  writeFileSync(path, change(Buffer.concat(parts.map((part) => record(path, part)))));
  return path;
}

/** Puts a packet of the programme guide before each packet that starts a picture. */
function withGuide(bytes: Buffer): Buffer {
  const table = [0x4e, 0xf0, 15, 0, 1, 0xc1, 0, 0, 0, 1, 0, 1, 0, 0x4e];
  const packets = Array.from({ length: bytes.length / PACKET }, (_, n) => bytes.subarray(n * PACKET, (n + 1) * PACKET));
  let count = 0;
  function guide(): Buffer {
    const packet = Buffer.alloc(PACKET, 0xff);
    packet.set([0x47, 0x40, 0x12, 0x10 | (count++ & 15), 0, ...table]);
    packet.writeInt32BE(crcOf(table, -1), 5 + table.length);
    return packet;
  }
  return Buffer.concat(packets.flatMap((packet) => (packet.readUint16BE(1) === 0x4100 ? [packet, guide()] : [packet])));
}

test.each(['copy', 'flac'])('tracks keep their sound (%s) beside a guide, after a seek and a jump', async (codec) => {
  const part = { frames: 100, tones: [440, 880], options: `-g 25 ${languages('eng', 'ger')}` };
  const input = joined('guide.ts', [part, part], withGuide);
  const { path } = await render(input, folder.path(`guide-${codec}.mkv`), {
    ...COPY,
    audio: { codec },
    trims: [[75, 149]],
  });
  expect([0, 1].map((track) => pitchesAt(path, track, [0.3, 2]))).toEqual([
    [440, 440],
    [880, 880],
  ]);
});

test.each([
  ['new PIDs', '-mpegts_start_pid 0x200 -output_ts_offset 2'],
  ['new PIDs and a new clock', '-mpegts_start_pid 0x200'],
  ['a new programme', '-mpegts_start_pid 0x200 -mpegts_service_id 7 -mpegts_pmt_start_pid 0x300'],
  ['PIDs that change hands', '-streamid 0:258 -streamid 1:256 -streamid 2:257'],
])('streams are followed through %s', async (name, options) => {
  const input = joined('moved.ts', [
    { tones: [440, 880], options: languages('eng', 'ger') },
    { tones: [880, 440], options: `${languages('ger', 'eng')} ${options}` },
  ]);
  const { path, said } = await render(input, folder.path(`${name}.mkv`), COPY);
  expect(said).not.toMatch(/left out|leaves out|damaged/);
  expect(streamsOf(path, 'v')).toMatchObject([{ nb_read_frames: '100' }]);
  expect(streamsOf(path, 'a').map((_: unknown, track: number) => pitchesAt(path, track, [1, 3]))).toEqual([
    [440, 440],
    [880, 880],
  ]);
});

test('a larger picture on new PIDs does not hide the start of a recording', async () => {
  const input = joined('grown.ts', [{}, { size: '192x128', options: '-mpegts_start_pid 0x200' }]);
  const { path } = await render(input, folder.path('grown.mkv'), { video: { codec: 'ffv1' } });
  expect(streamsOf(path, 'v')).toMatchObject([{ nb_read_frames: '100' }]);
});

test('sound that a later table adds, or puts in the place of another codec, is a track of its own', async () => {
  const input = joined('late.ts', [{ tones: [440] }, { tones: [880, 440], options: '-c:a:0 ac3 -c:a:1 mp2' }]);
  const { path } = await render(input, folder.path('late.mkv'), COPY);
  expect(streamsOf(path, 'a')).toMatchObject([{ codec_name: 'mp2' }, { codec_name: 'ac3' }]);
  expect([0, 1].map((track) => pitchesAt(path, track, [1, 3]))).toEqual([
    [440, 440],
    [0, 880],
  ]);
});

test('video that goes on in another codec is named as left out', async () => {
  using source = await open(joined('codec.ts', [{}, { options: '-c:v libx264' }]));
  expect(source.clip.numFrames).toBe(50);
  expect(source.warnings).toEqual([expect.stringMatching(/^codec.ts has another video from .* left out\.$/)]);
});

test('one programme opens with its own sound, and another can be chosen', async () => {
  const path = folder.path('two.ts');
  const tone = (pitch: number) => ['-f', 'lavfi', '-i', `sine=${pitch}:d=1`];
  ffmpeg([
    ...[...movingPicture(25), ...tone(440), ...movingPicture(20, '25', '64x48'), ...tone(880)],
    ...'-map 0 -map 1 -map 2 -map 3 -program title=One:st=0:st=1 -program title=Two:st=2:st=3'.split(' '),
    path,
  ]);
  const idsOf = async (choice: object) => {
    using source = await open(path, choice);
    return [source.clip.numFrames, source.info.streams.map(({ id }) => id), ...source.warnings];
  };
  const told = 'two.ts has several programmes. This is 1 (One), and it leaves out 2 (Two).';
  expect(await idsOf({})).toEqual([25, [256, 257], told]);
  for (const choice of [{ programme: 2 }, { videoStream: 258 }]) {
    expect(await idsOf(choice)).toEqual([20, [258, 259], expect.stringContaining('This is 2 (Two)')]);
  }
  const { path: copy } = await render(path, folder.path('two.mkv'), { ...COPY, source: { programme: 2 } });
  expect(streamsOf(copy, 'v')).toMatchObject([{ width: 64 }]);
  expect([streamsOf(copy, 'a').length, ...pitchesAt(copy, 0, [0.2])]).toEqual([1, 880]);
  await expect(idsOf({ programme: 3 })).rejects.toThrow('two.ts has no programme 3, only 1 (One), 2 (Two).');
  await expect(idsOf({ videoStream: 1 })).rejects.toThrow('two.ts has no video stream 1, only 256, 258.');
});

test.each(['asf', 'mkv'])('a video stream with no packets is passed over in %s', async (extension) => {
  const path = folder.path(`empty.${extension}`);
  const streams = '-map 0 -map 1 -c:v wmv1 -bsf:v:0 noise=drop=1'.split(' ');
  ffmpeg([...movingPicture(10, '25', '128x96'), ...movingPicture(10), ...streams, path]);
  using source = await open(path);
  expect([source.stream.index, source.clip.numFrames]).toEqual([1, 10]);
});

test.each([
  ['mkv', 1],
  ['mp4', 2],
])('the lesser of two videos in %s can be chosen', async (extension, videoStream) => {
  const path = folder.path(`angles.${extension}`);
  ffmpeg([...movingPicture(5, '25', '128x96'), ...movingPicture(5), '-map', '0', '-map', '1', '-c:v', 'mpeg4', path]);
  for (const codec of ['copy', 'ffv1']) {
    const output = await render(path, `${path}.${codec}.mkv`, { video: { codec }, source: { videoStream } });
    expect(streamsOf(output.path, 'v')).toMatchObject([{ width: 96 }]);
    expect(output.said).toContain('1 further video track, which is left out');
  }
});

test('teletext subtitles are named as left out', async () => {
  const input = joined('teletext.ts', [{ tones: [440, 880], options: languages('eng', 'ger') }], (bytes) => {
    for (let at = 0; at < bytes.length; at += PACKET) {
      if (bytes.readUint16BE(at + 1) !== 0x5000) continue;
      const table = bytes.subarray(at + 5, at + 8 + bytes[at + 7]);
      // The last stream becomes a private one, and its language descriptor that of teletext.
      const descriptor = table.lastIndexOf('ger') - 2;
      [table[descriptor - 5], table[descriptor]] = [6, 0x56];
      table.writeInt32BE(crcOf(table.subarray(0, -4), -1), table.length - 4);
    }
    return bytes;
  });
  const { path, said } = await render(input, folder.path('teletext.mkv'), COPY);
  expect(said).toMatch(/Subtitle track 1 of teletext.ts .*left out/);
  expect(pitchesAt(path, 0, [1])).toEqual([440]);
});
