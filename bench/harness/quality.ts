// Deinterlacers measured against the progressive video from which their input was made. Files are raw 8-bit 4:2:0.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import type { Engine } from '../../src/engine/engine.ts';
import type { Size } from '../../src/engine/format.ts';
import { deinterlace } from '../../src/filters/fields/deinterlace/deinterlace.ts';
import { QUALITIES } from '../../src/filters/fields/deinterlace/networks.ts';
import { rawClip, renderRaw, shapeOf } from '../../tests/support/clips.ts';
import { ffmpeg, INTERLACE } from './footage.ts';

export const TRUTH_CLIPS = [
  { name: 'Foreman', file: 'truth_foreman_cif.264', width: 352, height: 288 },
  { name: 'Flower garden', file: 'truth_flower_garden_cif.264', width: 352, height: 288 },
  { name: 'Bikes', file: 'truth_bikes_272p25.mp4', width: 640, height: 272 },
  { name: 'Park joy', file: 'truth_park_joy_270p50.y4m', width: 480, height: 270 },
  { name: 'Big Buck Bunny', file: 'truth_bbb_1080p60.mp4', width: 640, height: 360 },
  { name: 'Anime', file: 'truth_anime_180p24_444.mkv', width: 320, height: 180 },
];

export const PEERS = {
  bwdif: 'bwdif=send_field:tff',
  yadif: 'yadif=send_field:tff',
  w3fdif: 'w3fdif=mode=field:parity=tff',
  estdif: 'estdif=mode=field:parity=tff',
};

export type Method = keyof typeof PEERS | (typeof QUALITIES)[number];
export const METHODS = [...Object.keys(PEERS), ...QUALITIES] as Method[];

export interface Score {
  /** Of the whole clip's mean squared error. */
  readonly psnr: number;
  readonly ssim: number;
  /** The root mean square of the error's change from one frame to the next, in levels. */
  readonly flicker: number;
}

const RAW = ['-f', 'rawvideo', '-pix_fmt', 'yuv420p'];
const MPEG2 = ['-flags', '+ildct+ilme', '-top', '1', '-bf', '2', '-g', '15', '-q:v', '4', '-threads', '1'];

export const rawInput = ({ width, height }: Size, path: string): string[] => [
  ...RAW,
  '-s',
  `${width}x${height}`,
  '-i',
  path,
];
export const rawOutput = (path: string): string[] => ['-fps_mode', 'passthrough', ...RAW, path];

/** Top field first. */
export const interlace = (size: Size, from: string, to: string): void =>
  ffmpeg([...rawInput(size, from), '-vf', INTERLACE, ...rawOutput(to)]);

/** Through MPEG-2 and back, at about a DVD's quality. */
export function compress(size: Size, from: string, to: string): void {
  ffmpeg([...rawInput(size, from), ...MPEG2, `${to}.m2v`]);
  ffmpeg(['-i', `${to}.m2v`, ...rawOutput(to)]);
}

export async function restore(engine: Engine, method: Method, size: Size, from: string, to: string): Promise<void> {
  const quality = QUALITIES.find((name) => name === method);
  if (!quality) return ffmpeg([...rawInput(size, from), '-vf', PEERS[method as keyof typeof PEERS], ...rawOutput(to)]);
  const clip = rawClip(shapeOf('YUV420P8', size.width, size.height), readFileSync(from));
  writeFileSync(to, await renderRaw(engine, deinterlace({ clip, quality, field: 3 })));
  engine.clearCache();
}

function flickerOf({ width, height }: Size, truth: Uint8Array, restored: Uint8Array): number {
  if (restored.length !== truth.length) throw new Error(`Expected ${truth.length} samples, got ${restored.length}.`);
  const frame = 1.5 * width * height;
  let squares = 0;
  for (let start = frame; start < truth.length; start += frame) {
    for (let at = start; at < start + width * height; at++) {
      squares += (restored[at] - truth[at] - restored[at - frame] + truth[at - frame]) ** 2;
    }
  }
  return Math.sqrt((1.5 * squares) / (truth.length - frame));
}

/** Of the luma. Native FFmpeg gives the PSNR and the SSIM. */
export function score(size: Size, truth: string, restored: string): Score {
  const graph = ['-lavfi', '[0][1]psnr[same];[same][1]ssim', '-f', 'null', '-'];
  const { stderr } = spawnSync('ffmpeg', [...rawInput(size, restored), ...rawInput(size, truth), ...graph], {
    encoding: 'utf8',
  });
  const [psnr, ssim] = [/PSNR y:([\d.]+)/, /SSIM Y:([\d.]+)/].map((pattern) => Number(pattern.exec(stderr)?.[1]));
  if (Number.isNaN(psnr + ssim)) throw new Error(stderr);
  return { psnr, ssim, flicker: flickerOf(size, readFileSync(truth), readFileSync(restored)) };
}

export const meanOf = <Name extends string>(
  clips: readonly Record<Name, Score>[],
  method: Name,
  measure: keyof Score,
): number => clips.reduce((sum, scores) => sum + scores[method][measure], 0) / clips.length;

/** A row for each of the truth clips, and a column for each method. */
export function tableOf(condition: string, clips: readonly Record<string, Score>[]): string {
  const methods = Object.keys(clips[0]);
  const means = (name: string, measure: keyof Score, digits: number) => [
    name,
    ...methods.map((method) => meanOf(clips, method, measure).toFixed(digits)),
  ];
  return [
    [condition, ...methods],
    ['---', ...methods.map(() => '---:')],
    ...clips.map((scores, index) => [
      TRUTH_CLIPS[index].name,
      ...methods.map((method) => scores[method].psnr.toFixed(2)),
    ]),
    means('Mean PSNR', 'psnr', 2),
    means('Mean SSIM', 'ssim', 4),
    means('Mean flicker', 'flicker', 2),
  ]
    .map((cells) => `| ${cells.join(' | ')} |\n`)
    .join('');
}
