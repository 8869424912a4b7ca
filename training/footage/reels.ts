// The training footage: reels of a few shots, some of them compressed by native FFmpeg. They are kept in build/training.
import { execFileSync } from 'node:child_process';
import { kept } from '../lib/lesson.ts';
import { SIDE, trainingPictures } from './pictures.ts';
import { type Random, seeded } from '../lib/random.ts';
import { HEIGHT, shot, type Style, WIDTH } from './shot.ts';

const REELS = 80;
const SHOTS_IN_A_REEL = 10;
const DRAWINGS = 50;

const CALM: Style = { scales: [0.65, 1.15], things: [0, 0, 0, 1, 1, 2], bending: 0.12, edged: 0.6, mostGrain: 1.5 };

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

const ffmpeg = (args: string, input: Uint8Array): Uint8Array =>
  execFileSync('ffmpeg', `-v error -threads 1 -filter_threads 1 ${args} -`.split(' '), { input, maxBuffer: 2 ** 28 });

/** Grey frames as FFmpeg's output options `how` leave them. They go as YUV, which every codec takes. */
export function recoded(
  frames: Uint8Array,
  how: string,
  { width, height } = { width: WIDTH, height: HEIGHT },
): Uint8Array {
  const area = width * height;
  const input = new Uint8Array(frames.length * 1.5).fill(128);
  for (let at = 0; at < frames.length; at += area) input.set(frames.subarray(at, at + area), at * 1.5);
  const stream = ffmpeg(`-f rawvideo -pix_fmt yuv420p -s ${width}x${height} -i - -threads 1 ${how} -f nut`, input);
  return ffmpeg(`-i - -vf extractplanes=y -fps_mode passthrough -f rawvideo`, stream);
}

function makeReel(random: Random, pictures: readonly Uint8Array[]): Uint8Array {
  const filmed = Buffer.concat(Array.from({ length: SHOTS_IN_A_REEL }, () => shot(random, pictures)));
  // Footage may have been compressed before it was interlaced, afterwards, or both.
  const truth = random.chance(0.4)
    ? recoded(filmed, `-c:v libx264 -preset faster -crf ${14 + random.below(14)}`)
    : filmed;
  const mpeg2 = `-c:v mpeg2video -flags +ildct+ilme -top 1 -bf 2 -g 15 -q:v ${2 + random.below(6)}`;
  return Buffer.concat([truth, random.chance(0.3) ? recoded(interlace(truth), mpeg2) : interlace(truth)]);
}

export function trainingReels(count = REELS): Reel[] {
  const pictures = trainingPictures(DRAWINGS);
  return Array.from({ length: count }, (_, n) => {
    const both = kept(`reels/${n}.gray`, () => makeReel(seeded(n), pictures));
    const split = (both.length * 2) / 3;
    return { format: 'GRAY8', truth: both.subarray(0, split), interlaced: both.subarray(split) };
  });
}

/** Each holds four pictures at half their size, as a wide view is fuller of detail than a wallpaper. */
function mosaics(pictures: readonly Uint8Array[], random: Random): Uint8Array[] {
  const half = SIDE / 2;
  const small = recoded(Buffer.concat(pictures), '-vf scale=iw/2:ih/2:flags=lanczos -c:v rawvideo', {
    width: SIDE,
    height: SIDE,
  });
  return pictures.map(() => {
    const mosaic = new Uint8Array(SIDE * SIDE);
    for (const corner of [0, half, half * SIDE, half * SIDE + half]) {
      const first = random.below(pictures.length) * half;
      for (let y = 0; y < half; y++)
        mosaic.set(small.subarray((first + y) * half, (first + y + 1) * half), corner + y * SIDE);
    }
    return mosaic;
  });
}

/** Progressive reels whose motion can mostly be followed to a small part of a pixel. */
export function calmReels(count: number): Uint8Array[] {
  const whole = trainingPictures(DRAWINGS);
  const pictures = [...whole, ...mosaics(whole, seeded(0))];
  return Array.from({ length: count }, (_, n) =>
    kept(`reels/calm-${n}.gray`, () => {
      const random = seeded(-1 - n);
      return Buffer.concat(Array.from({ length: SHOTS_IN_A_REEL }, () => shot(random, pictures, CALM)));
    }),
  );
}
