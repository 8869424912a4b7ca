// A camera's card, with recordings that are split as cameras split them: anywhere.
import { mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeNumbered, type NumberedOptions } from '../support/numbered.ts';
import { ffmpeg, ffprobe } from '../support/tools.ts';

export const SHOT = new Date('2021-07-04T10:20:30Z');
export const PACKET = 192;

/** H.264 with open groups of 12 pictures, and AC-3. */
const ENCODE =
  '-c:v libx264 -preset veryfast -crf 10 -g 12 -sc_threshold 0 -x264-params open-gop=1 -c:a ac3 -mpegts_m2ts_mode 1'.split(
    ' ',
  );

export const record = (path: string, options: NumberedOptions): Buffer =>
  readFileSync(makeNumbered(path, { ...options, encode: ENCODE }));

/** 30 frames of 60 fields, at 25 frames a second. */
export function recordInterlaced(path: string): Buffer {
  ffmpeg([
    '-f',
    'lavfi',
    '-i',
    'testsrc2=s=192x96:r=50:d=1.2,scroll=h=0.02,interlace',
    ...ENCODE,
    '-flags',
    '+ildct+ilme',
    path,
  ]);
  return readFileSync(path);
}

/** Where the picture at this place in the stored order starts. */
export function byteOfPicture(path: string, place: number): number {
  const { pos } = ffprobe(path, '-select_streams', 'v', '-show_entries', 'packet=pos').packets[place];
  return Math.floor(Number(pos) / PACKET) * PACKET;
}

/** The files are written `minutes` apart. */
export function writeCard(stream: string, files: Uint8Array[], minutes = 1): void {
  mkdirSync(stream, { recursive: true });
  files.forEach((bytes, n) => {
    const path = join(stream, `0000${n}.MTS`);
    writeFileSync(path, bytes);
    utimesSync(path, SHOT, new Date(SHOT.getTime() + n * minutes * 60_000));
  });
}
