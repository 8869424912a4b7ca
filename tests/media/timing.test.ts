import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { toNumber } from '../../src/engine/rational.ts';
import { durationOf } from '../../src/engine/timeline.ts';
import { ffmpeg, ffprobe, scratchFolder } from '../support/tools.ts';
import {
  expectExactSeeks,
  expectSameFrames,
  frameProps,
  framesInOrder,
  movingPicture,
  nativeFrames,
  open,
  rateOf,
  timesOf,
} from './sources.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const MPEG2 = ['-c:v', 'mpeg2video', '-g', '9', '-bf', '2', '-q:v', '4'];

function make(name: string, ...args: string[]) {
  ffmpeg([...args, folder.path(name)]);
  return folder.path(name);
}

describe('clocks', () => {
  test('a clock that wraps runs on', async () => {
    const start = (2 ** 33 / 90000 - 2).toFixed(3);
    using source = await open(make('wrap.ts', ...movingPicture(40), ...MPEG2, '-output_ts_offset', start));
    expect([source.clip.numFrames, rateOf(source.clip), source.sections.length]).toEqual([40, '25/1', 1]);
    expect(toNumber(source.sections[0].clock)).toBeCloseTo(Number(start) + 1.4, 1);
  });

  test.each(['ts', 'vob'])('joined %s recordings become sections of one even clip', async (type) => {
    const parts = ['500', '20', '3000'].map((offset) =>
      readFileSync(make(`part.${type}`, ...movingPicture(20), ...MPEG2, '-output_ts_offset', offset)),
    );
    const path = folder.path(`joined.${type}`);
    writeFileSync(path, Buffer.concat(parts));
    using source = await open(path);
    const { clip, sections } = source;
    expectSameFrames('mpeg2video', clip, await framesInOrder(clip), nativeFrames(path, clip));
    expect([rateOf(clip), source.warnings]).toEqual(['25/1', []]);
    expect(sections.map(({ start }) => toNumber(start))).toEqual([0, 0.8, 1.6]);
    expect(sections.map(({ clock }) => Math.floor(toNumber(clock) / 10) * 10)).toEqual([500, 20, 3000]);
    const [firstPacket] = ffprobe(folder.path(`part.${type}`), '-show_packets').packets;
    expect(sections[2].firstByte).toBe(parts[0].length + parts[1].length + Number(firstPacket.pos));
  });

  test.each(['24000/1001', '60000/1001', '37/1'])('milliseconds snap to %s', async (rate) => {
    using source = await open(make('rounded.mkv', ...movingPicture(200, rate, '16x16'), '-c:v', 'libx264'));
    expect(rateOf(source.clip)).toBe(rate);
  });

  test.each(['mkv', 'mp4', 'ts'])('a variable rate in %s keeps its times', async (type) => {
    const drop = ['-vf', "select='lt(n,10)+gte(n,19)+not(mod(n,3))'", '-vsync', 'passthrough'];
    using source = await open(make(`variable.${type}`, ...movingPicture(30), ...drop, '-c:v', 'libx264'));
    const kept = Array.from({ length: 30 }, (_, n) => n).filter((n) => n < 10 || n >= 19 || n % 3 === 0);
    expect([rateOf(source.clip), timesOf(source.clip)]).toEqual([null, kept.map((n) => n / 25)]);
  });
});

/** MPEG-2 at 29.97 whose first `film` pictures are progressive with 3:2 repeat flags, and whose others are video. */
function softTelecine(name: string, film: number, video: number) {
  const options = ['-c:v', 'mpeg2video', '-g', '12', '-q:v', '4', '-flags', '+ildct', '-top', '1'];
  const bytes = readFileSync(make(name, ...movingPicture(film + video, '30000/1001'), ...options));
  const EXTENSION = 0x1b5;
  const starts = [...bytes.keys()].filter((at) => bytes[at + 4] >> 4 === 8 && bytes.readUInt32BE(at) === EXTENSION);
  starts.slice(0, film).forEach((at, n) => {
    const [topFirst, repeat] = [n % 4 === 0 || n % 4 === 3, n % 2 === 0];
    bytes[at + 7] = (bytes[at + 7] & 0x7d) | (topFirst ? 0x80 : 0) | (repeat ? 0x02 : 0);
    bytes[at + 8] |= 0x80;
  });
  writeFileSync(folder.path(name), bytes);
  return folder.path(name);
}

describe('soft telecine', () => {
  test.each(['m2v', 'vob', 'mkv'])('in %s opens as film', async (type) => {
    const raw = softTelecine('film.m2v', 24, 0);
    const path = type === 'm2v' ? raw : make(`film.${type}`, '-fflags', '+genpts', '-i', raw, '-c', 'copy');
    using source = await open(path);
    const { clip, hasPulldown } = source;
    expect([clip.numFrames, rateOf(clip), clip.props.fieldOrder]).toEqual([24, '24000/1001', 'progressive']);
    const repeats = (await frameProps(clip)).map(({ extra }) => extra?.RepeatField);
    expect([hasPulldown, ...repeats.slice(0, 4)]).toEqual([true, true, undefined, true, undefined]);
  });

  test('in H.264 opens as film, and as video with the flags applied', async () => {
    const options = ['-c:v', 'libx264', '-x264-params', 'pic-struct=1:bframes=0'];
    const path = make('film.h264', ...movingPicture(24, '30000/1001'), ...options);
    // Each picture's timing message, and that byte for top-bottom-top, bottom-top, bottom-top-bottom and top-bottom.
    const [message, cadence] = ['\0\0\x01\x06\x01\x01', ['\x51', '\x42', '\x61', '\x32']];
    const pieces = readFileSync(path, 'latin1').split(message);
    const flagged = pieces.map((piece, i) => (i === 0 ? piece : cadence[(i - 1) % 4] + piece.slice(1)));
    writeFileSync(path, flagged.join(message), 'latin1');
    using film = await open(path);
    using video = await open(path, { applyPulldown: true });
    expect([film, video].map(({ clip }) => [clip.numFrames, rateOf(clip), clip.props.fieldOrder])).toEqual([
      [24, '24000/1001', 'progressive'],
      [30, '30000/1001', 'tff'],
    ]);
  });

  test('mixed with video, it keeps its true timing', async () => {
    using source = await open(softTelecine('mixed.m2v', 16, 20));
    const { clip } = source;
    expect([rateOf(clip), clip.props.fieldOrder]).toEqual([null, 'tff']);
    expect(timesOf(clip)[16]).toBeCloseTo((20 * 1001) / 30000, 4);
    expect(toNumber(durationOf(clip.timeline))).toBeCloseTo((40 * 1001) / 30000, 4);
    const orders = (await frameProps(clip)).map(({ fieldOrder }) => fieldOrder);
    expect(orders.slice(15, 17)).toEqual(['progressive', 'tff']);
  });

  test("with the flags applied, it is FFmpeg's repeatfields", async () => {
    const path = softTelecine('applied.m2v', 16, 20);
    using source = await open(path, { applyPulldown: true });
    const { clip, keyframes } = source;
    expect([clip.numFrames, rateOf(clip), clip.props.fieldOrder]).toEqual([40, '30000/1001', 'tff']);
    const frames = await framesInOrder(clip);
    expectSameFrames('mpeg2video', clip, frames, nativeFrames(path, clip, ['-vf', 'repeatfields']));
    await expectExactSeeks(clip, frames, [16]);
    const pictures = (await frameProps(clip)).map(({ extra }) => extra?.FilmPictures);
    expect([...pictures.slice(0, 5), pictures[25]].map(String)).toEqual([
      '0,0',
      '0,1',
      '1,2',
      '2,2',
      '3,3',
      'undefined',
    ]);
    expect(keyframes.map(({ frame }) => frame)).toEqual([0, 15, 28]);
  });
});
