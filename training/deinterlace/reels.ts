// The training footage: reels of a few shots, some of them compressed by native FFmpeg. They are kept in build/training.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { trainingPictures, WORK } from '../pictures.ts';
import { type Random, seeded } from '../random.ts';
import { HEIGHT, shot, WIDTH } from './shot.ts';

const REELS = 80;
const SHOTS_IN_A_REEL = 10;
const DRAWINGS = 50;
const AREA = WIDTH * HEIGHT;

export interface Reel {
  /** Frames of this format, with the top field first. A network learns the plane of grey, or the second of YUV. */
  readonly format: 'GRAY8' | 'YUV411P8';
  readonly interlaced: Uint8Array;
  /** That plane alone, of twice as many progressive frames. */
  readonly truth: Uint8Array;
}

export function interlace(truth: Uint8Array, width = WIDTH): Uint8Array {
  const woven = new Uint8Array(truth.length / 2);
  for (let row = 0; row < woven.length / width; row++) {
    const from = (row + HEIGHT * (Math.floor(row / HEIGHT) + (row % 2))) * width;
    woven.set(truth.subarray(from, from + width), row * width);
  }
  return woven;
}

export function compressed(frames: Uint8Array, codec: string): Uint8Array {
  const input = new Uint8Array(frames.length * 1.5).fill(128);
  for (let at = 0; at < frames.length; at += AREA) input.set(frames.subarray(at, at + AREA), at * 1.5);
  const ffmpeg = (args: string, input: Uint8Array) =>
    execFileSync('ffmpeg', `-v error -threads 1 ${args} -`.split(' '), { input, maxBuffer: 2 ** 28 });
  const raw = `-f rawvideo -pix_fmt yuv420p -s ${WIDTH}x${HEIGHT}`;
  const stream = ffmpeg(`${raw} -i - -threads 1 ${codec} -f nut`, input);
  return ffmpeg(`-i - -vf extractplanes=y -fps_mode passthrough -f rawvideo`, stream);
}

function makeReel(random: Random, pictures: readonly Uint8Array[]): Uint8Array {
  const filmed = Buffer.concat(Array.from({ length: SHOTS_IN_A_REEL }, () => shot(random, pictures)));
  // Footage may have been compressed before it was interlaced, afterwards, or both.
  const truth = random.chance(0.4)
    ? compressed(filmed, `-c:v libx264 -preset faster -crf ${14 + random.below(14)}`)
    : filmed;
  const mpeg2 = `-c:v mpeg2video -flags +ildct+ilme -top 1 -bf 2 -g 15 -q:v ${2 + random.below(6)}`;
  return Buffer.concat([truth, random.chance(0.3) ? compressed(interlace(truth), mpeg2) : interlace(truth)]);
}

export function trainingReels(): Reel[] {
  const pictures = trainingPictures(DRAWINGS);
  mkdirSync(`${WORK}/reels`, { recursive: true });
  return Array.from({ length: REELS }, (_, n) => {
    const path = `${WORK}/reels/${n}.gray`;
    if (!existsSync(path)) writeFileSync(path, makeReel(seeded(n), pictures));
    const both = readFileSync(path);
    const split = (both.length * 2) / 3;
    return { format: 'GRAY8', truth: both.subarray(0, split), interlaced: both.subarray(split) };
  });
}
