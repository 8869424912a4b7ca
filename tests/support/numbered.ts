// A clip in which every picture says which it is, and beeps say where the sound is.
import { writeFileSync } from 'node:fs';
import { ffmpeg, ffprobe } from './tools.ts';

export const WIDTH = 192;
export const HEIGHT = 96;
const BITS = 12;
const BAR = WIDTH / BITS;
export const SAMPLE_RATE = 48_000;
const BEEP_SAMPLES = 480;

export interface NumberedOptions {
  frames: number;
  /** The number on the first of them. */
  first?: number;
  /** Frames a second, as FFmpeg spells it. */
  rate?: string;
  /** Gives each field a number of its own: 2n for frame n's first, and 2n + 1 for its second. */
  fields?: 'tff' | 'bff';
  /** When the beeps start, in seconds from the first frame. By default, on every fifth frame. */
  beeps?: number[];
  /** FFmpeg's output arguments. By default: MPEG-2 with open GOPs, 16:9, BT.470BG, and AC-3. */
  encode?: string[];
}

export const MPEG2 = ['-c:v', 'mpeg2video', '-q:v', '2', '-g', '12', '-bf', '2', '-aspect', '16:9'];
export const PAL_COLOUR = ['-colorspace', 'bt470bg', '-color_primaries', 'bt470bg', '-color_trc', 'gamma28'];

/** Its own inverse. Without it the lowest bar of a field would never change, and pass for still detail. */
const scrambled = (number: number) => number ^ ((number >> 1) & 1);

/** In 4:2:0, each with its number as twelve upright black or white bars, lowest bit on the left. */
export function numberedPictures({ frames, first = 0, fields }: NumberedOptions): Buffer {
  const pictures = Buffer.alloc(frames * WIDTH * HEIGHT * 1.5, 128);
  for (let row = 0; row < frames * HEIGHT; row++) {
    const [n, y] = [Math.floor(row / HEIGHT), row % HEIGHT];
    const shown = first + n;
    const number = scrambled(fields ? 2 * shown + ((y + (fields === 'bff' ? 1 : 0)) % 2) : shown);
    const start = (n * HEIGHT * 1.5 + y) * WIDTH;
    for (let bit = 0; bit < BITS; bit++)
      pictures.fill((number >> bit) & 1 ? 220 : 30, start + bit * BAR, start + (bit + 1) * BAR);
  }
  return pictures;
}

export function makeNumbered(path: string, { frames, first, rate = '25', fields, beeps, encode }: NumberedOptions) {
  const [num, den = 1] = rate.split('/').map(Number);
  const times = beeps ?? Array.from({ length: Math.ceil(frames / 5) }, (_, index) => (5 * index * den) / num);
  const sound = new Float32Array(
    Math.round(Math.max((frames * den) / num, ...times.map((time) => time + 0.1)) * SAMPLE_RATE),
  );
  for (const time of times) {
    for (let i = 0; i < BEEP_SAMPLES; i++)
      sound[Math.round(time * SAMPLE_RATE) + i] = 0.8 * Math.cos((i * Math.PI) / 24);
  }
  writeFileSync(`${path}.pcm`, sound);
  const interlaced = fields ? ['-flags', '+ildct+ilme', '-top', fields === 'tff' ? '1' : '0'] : [];
  ffmpeg(
    [
      ...['-f', 'rawvideo', '-pix_fmt', 'yuv420p', '-s', `${WIDTH}x${HEIGHT}`, '-r', rate, '-i', '-'],
      ...['-f', 'f32le', '-ar', String(SAMPLE_RATE), '-i', `${path}.pcm`, '-ac', '2', ...interlaced],
      ...(encode ?? [...MPEG2, ...PAL_COLOUR, '-c:a', 'ac3']),
      path,
    ],
    numberedPictures({ frames, first, fields }),
  );
  return path;
}

/** FFmpeg's filter for the one row of each picture that `numbersIn` reads. */
export const BARS = `format=gray,crop=iw:1:0:${HEIGHT / 2}`;

export function numbersIn(rows: Uint8Array): number[] {
  return Array.from({ length: rows.length / WIDTH }, (_, n) => {
    const bits = Array.from({ length: BITS }, (_, bit) => (rows[n * WIDTH + bit * BAR + BAR / 2] > 128 ? 2 ** bit : 0));
    return scrambled(bits.reduce((sum, value) => sum + value));
  });
}

/** The number on each frame, as native FFmpeg decodes it. A frame whose fields differ gives its top field's. */
export function readNumbers(path: string): number[] {
  const rows = ffmpeg([
    '-xerror',
    '-noautorotate',
    '-i',
    path,
    '-map',
    '0:v',
    '-vsync',
    'passthrough',
    '-enc_time_base',
    '-1',
    '-vf',
    BARS,
    '-f',
    'rawvideo',
    '-',
  ]);
  return numbersIn(rows);
}

/** Each frame's time in seconds, in the order shown. */
export const readFrameTimes = (path: string): number[] =>
  ffprobe(path, '-select_streams', 'v', '-show_entries', 'packet=pts_time')
    .packets.map((packet: { pts_time: string }) => Number(packet.pts_time))
    .sort((a: number, b: number) => a - b);

/**
 * When the beeps start, in seconds. `byTimestamps` hears them as a player that obeys every timestamp would;
 * otherwise the packets are played back to back from zero.
 */
export function readBeeps(path: string, byTimestamps = false, track = 0): number[] {
  const timing = byTimestamps ? ['-af', 'aresample=async=1:min_hard_comp=0.002:first_pts=0'] : [];
  const bytes = ffmpeg([
    '-copyts',
    '-i',
    path,
    '-map',
    `0:a:${track}`,
    ...timing,
    '-ac',
    '1',
    '-ar',
    String(SAMPLE_RATE),
    '-f',
    'f32le',
    '-',
  ]);
  const samples = new Float32Array(new Uint8Array(bytes).buffer);
  const beeps: number[] = [];
  for (let i = 0, lastLoud = -Infinity; i < samples.length; i++) {
    if (Math.abs(samples[i]) < 0.3) continue;
    if (i - lastLoud > BEEP_SAMPLES) beeps.push(i / SAMPLE_RATE);
    lastLoud = i;
  }
  return beeps;
}
