// A small BDMV folder. FFmpeg makes the streams; the playlists and clip files are written here, and mkvmerge reads them.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeNumbered } from '../support/numbered.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';

const TICKS_PER_FRAME = 45_000 / 25;
export const KEY_FILE = 'not a real key';

const number = (bytes: number, value: number) =>
  Array.from({ length: bytes }, (_, i) => Math.floor(value / 256 ** (bytes - 1 - i)) % 256);
const text = (value: string) => [...Buffer.from(value)];
const zeros = (count: number) => number(count, 0);
const sized = (bytes: number, content: number[]) => [...number(bytes, content.length), ...content];

/** A file that starts with the places of its tables. The first of them has none: it starts at byte 40. */
function tables(signature: string, [first, ...others]: number[][]): Uint8Array {
  const places = others.map((_, i) => 40 + 4 * (i + 1) + [first, ...others.slice(0, i)].flat().length);
  const head = [...text(signature), ...places.flatMap((place) => number(4, place))];
  return Uint8Array.from([
    ...head,
    ...zeros(40 - head.length),
    ...[first, ...others].flatMap((table) => sized(4, table)),
  ]);
}

type Stream = [pid: number, attributes: number[]];
const VIDEO: Stream = [0x1011, [0x1b, 0x63, 0, 0, 0]];
const ALL_STREAMS: Stream[] = [
  VIDEO,
  [0x1100, [0x81, 0x31, ...text('eng')]],
  [0x1101, [0x80, 0x31, ...text('jpn')]],
  [0x1200, [0x90, ...text('fra'), 0]],
];

interface Clip {
  name: string;
  streams: Stream[];
  /** The time of its first frame, in ticks. */
  start: number;
  frames: number;
}

/** Writes the clip file for a stream that is already there. */
export function describeClip(root: string, name: string, streams: Stream[]): Clip {
  const path = join(root, 'BDMV/STREAM', `${name}.m2ts`);
  const packets: { pts: number; pos: string; flags: string }[] = ffprobe(
    path,
    '-select_streams',
    'v',
    '-show_entries',
    'packet=pts,pos,flags',
  ).packets;
  const keys = packets
    .filter(({ flags }) => flags.startsWith('K'))
    .map(({ pts, pos }) => [pts / 2, Math.floor(Number(pos) / 192)]);
  const [start, frames] = [Math.min(...packets.map(({ pts }) => pts)) / 2, packets.length];
  const coarse = keys.flatMap(([time, packet], i) => [
    ...number(4, i * 2 ** 14 + Math.floor(time / 2 ** 18)),
    ...number(4, packet),
  ]);
  const fine = keys.flatMap(([time, packet]) => number(4, (Math.floor(time / 2 ** 8) % 2 ** 11) * 2 ** 17 + packet));
  const counts = number(6, 2 ** 34 + keys.length * 2 ** 18 + keys.length);
  const file = tables('HDMV0200', [
    [0, 0, 1, 1, ...zeros(172)],
    [
      0,
      1,
      ...zeros(4),
      1,
      0,
      0x10,
      0x11,
      ...zeros(4),
      ...number(4, start),
      ...number(4, start + frames * TICKS_PER_FRAME),
    ],
    [
      0,
      1,
      ...zeros(4),
      1,
      0,
      streams.length,
      0,
      ...streams.flatMap(([pid, attributes]) => [...number(2, pid), ...sized(1, attributes)]),
    ],
    [0, 1, 0, 1, 0x10, 0x11, ...counts, ...number(4, 14), ...number(4, 4 + coarse.length), ...coarse, ...fine],
    [],
  ]);
  writeFileSync(join(root, 'BDMV/CLIPINF', `${name}.clpi`), file);
  return { name, streams, start, frames };
}

interface Item {
  /** One for each angle. */
  clips: Clip[];
  frames?: [from: number, to: number];
  /** Frames of the clip. */
  chapters?: number[];
}

export function writePlaylist(root: string, name: string, items: Item[]): void {
  const timeOf = ({ clips }: Item, frame: number) => number(4, clips[0].start + frame * TICKS_PER_FRAME);
  const written = items.flatMap((item) => {
    const [{ name: clip, streams, frames }, ...angles] = item.clips;
    const counts = [0x10, 0x11, 0x12].map((kind) => streams.filter(([pid]) => pid >> 8 === kind).length);
    const entries = streams.flatMap(([pid, attributes]) => [
      ...sized(1, [1, ...number(2, pid), ...zeros(6)]),
      ...sized(1, attributes),
    ]);
    return sized(2, [
      ...[...text(`${clip}M2TS`), 0, angles.length > 0 ? 0x11 : 1, 0],
      ...[...(item.frames ?? [0, frames]).flatMap((frame) => timeOf(item, frame)), ...zeros(12)],
      ...(angles.length > 0 ? [angles.length + 1, 0, ...angles.flatMap((angle) => text(`${angle.name}M2TS\0`))] : []),
      ...sized(2, [0, 0, ...counts, ...zeros(9), ...entries]),
    ]);
  });
  const marks = items.flatMap((item, place) =>
    (item.chapters ?? []).map((frame) => [0, 1, ...number(2, place), ...timeOf(item, frame), 0xff, 0xff, ...zeros(4)]),
  );
  const file = tables('MPLS0200', [
    [0, 1, ...zeros(12)],
    [0, 0, ...number(2, items.length), 0, 0, ...written],
    [...number(2, marks.length), ...marks.flat()],
  ]);
  writeFileSync(join(root, 'BDMV/PLAYLIST', `${name}.mpls`), file);
}

/** Two white pixels from each first time to each second. Only the first subtitle defines the picture. */
function subtitles(cues: [from: number, to: number, forced: boolean][]): Uint8Array {
  const set = (seconds: number, segments: number[][]) =>
    [...segments, [0x80]].flatMap(([type, ...body]) => [
      ...text('PG'),
      ...number(4, Math.round(seconds * 90_000)),
      ...zeros(4),
      type,
      ...sized(2, body),
    ]);
  const screen = [0x16, 0, 192, 0, 96, 0x10];
  const window = [0x17, 1, 0, 0, 0, 0, 0, 0, 2, 0, 1];
  const picture = [
    [0x14, 0, 0, 1, 235, 128, 128, 255],
    [0x15, 0, 0, 0, 0xc0, 0, 0, 8, 0, 2, 0, 1, 1, 1, 0, 0],
  ];
  return Uint8Array.from(
    cues.flatMap(([from, to, forced], i) => [
      ...set(from, [
        [...screen, 0, 2 * i, i ? 0 : 0x80, 0, 0, 1, 0, 0, 0, forced ? 0x40 : 0, ...zeros(4)],
        window,
        ...(i ? [] : picture),
      ]),
      ...set(to, [[...screen, 0, 2 * i + 1, 0, 0, 0, 0], window]),
    ]),
  );
}

export function makeBdmvFolders(root: string): void {
  for (const folder of ['STREAM', 'CLIPINF', 'PLAYLIST']) mkdirSync(join(root, 'BDMV', folder), { recursive: true });
}

/**
 * 00800.mpls plays a silent logo of 10 frames, frames 20 to 59 of the film in two angles, and frames 80 to 99.
 * 00801.mpls plays all 100. The film beeps on every tenth frame, and its second subtitle is forced.
 */
export function makeBluray(root: string): void {
  makeBdmvFolders(root);
  mkdirSync(join(root, 'MAKEMKV/AACS'), { recursive: true });
  writeFileSync(join(root, 'MAKEMKV/AACS/Unit_Key_RO.inf'), KEY_FILE);
  writeFileSync(join(root, 'BDMV/index.bdmv'), 'INDX0200');
  const work = join(root, 'work');
  mkdirSync(work);
  const beeps = Array.from({ length: 10 }, (_, n) => 0.1 + n * 0.4);
  const master = makeNumbered(join(work, 'master.nut'), {
    frames: 100,
    beeps,
    encode: ['-c:v', 'rawvideo', '-c:a', 'pcm_s16le'],
  });
  writeFileSync(
    join(work, 'lines.sup'),
    subtitles([
      [1, 1.2, false],
      [1.6, 2, true],
      [3.4, 3.6, false],
    ]),
  );
  const video = '-c:v libx264 -preset veryfast -g 10 -sc_threshold 0 -mpegts_m2ts_mode 1';
  const film = '-map 0:v -map 0:a -map 0:a -map 1 -c:a:0 ac3 -c:a:1 pcm_bluray -c:s copy -output_ts_offset 602';
  const clip = (name: string, options: string, streams: Stream[]) => {
    const inputs = ['-copyts', '-i', master, '-i', join(work, 'lines.sup')];
    ffmpeg([...inputs, ...`${video} ${options}`.split(' '), join(root, 'BDMV/STREAM', `${name}.m2ts`)]);
    return describeClip(root, name, streams);
  };
  const logo = clip('00001', '-map 0:v -frames:v 10 -vf negate -output_ts_offset 600', [VIDEO]);
  const main = clip('00002', film, ALL_STREAMS);
  const mirrored = clip('00003', `${film} -vf hflip`, ALL_STREAMS);
  rmSync(work, { recursive: true });
  writePlaylist(root, '00800', [
    { clips: [logo], chapters: [0] },
    { clips: [main, mirrored], frames: [20, 60], chapters: [20, 40] },
    { clips: [main], frames: [80, 100], chapters: [80] },
  ]);
  writePlaylist(root, '00801', [
    { clips: [main], frames: [0, 50], chapters: [0] },
    { clips: [main], frames: [50, 100], chapters: [50] },
  ]);
}

/** Makes a stream look as it does under AACS: all but the first 16 bytes of each unit is noise. */
export function garble(path: string): void {
  writeFileSync(
    path,
    readFileSync(path).map((byte, at) => (at % 6144 < 16 ? byte : byte ^ (1 + (at % 251)))),
  );
}
