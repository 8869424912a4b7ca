import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { formatNamed } from '../../src/engine/format.ts';
import { pixelFormatName } from '../../src/output/video/ffmpeg-arguments.ts';
import type { Bench } from './bench.ts';

export interface Footage {
  readonly width: number;
  readonly height: number;
  readonly format: string;
  /** An FFmpeg filter that makes the frames from progressive ones, such as `telecine`. */
  readonly made?: string;
}

export const SD: Footage = { width: 720, height: 480, format: 'YUV420P8' };
export const HD: Footage = { width: 1920, height: 1080, format: 'YUV420P8' };
export const INTERLACE = 'tinterlace=interleave_top';

/** Enough that they do not all stay in the processor's nearest caches, and a whole number of 3:2 cycles. */
export const FOOTAGE_FRAMES = 10;

export function ffmpeg(args: string[]): void {
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { stdio: ['ignore', 'ignore', 'inherit'] });
}

/** A moving test pattern with grain, so that no filter can skip still parts. */
export const pattern = ({ width, height, made = 'null' }: Footage, grain = 6): string =>
  `testsrc2=s=${width}x${height}:r=60000/1001,noise=alls=${grain}:allf=t,${made}`;

export const rawFormat = ({ format }: Footage): string[] => [
  '-f',
  'rawvideo',
  '-pix_fmt',
  pixelFormatName(formatNamed(format)),
];

/** The path of a few raw frames. */
export function rawFootage(bench: Bench, footage: Footage): string {
  const path = bench.path(`${Object.values(footage).join('-').replace(/\W/g, '-')}.raw`);
  if (!existsSync(path))
    ffmpeg(['-f', 'lavfi', '-i', pattern(footage), '-frames:v', String(FOOTAGE_FRAMES), ...rawFormat(footage), path]);
  return path;
}
