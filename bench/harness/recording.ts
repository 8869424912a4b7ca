import type { Bench } from './bench.ts';
import { ffmpeg, type Footage, INTERLACE, pattern } from './footage.ts';

/** Interlaced MPEG-2 with AC-3, at a DVD's bit rate for each pixel. Its first `seconds` are played `repeats` times. */
export function recording(bench: Bench, size: Footage, seconds: number, repeats = 1): string {
  const [once, all] = [1, repeats].map((count) => bench.path(`recording-${size.height}-${seconds}x${count}.ts`));
  const inputs = ['-f', 'lavfi', '-i', pattern({ ...size, made: INTERLACE }, 2), '-f', 'lavfi', '-i', 'sine=r=48000'];
  const rate = Math.round((6e6 * size.height) / 480);
  const coding = `-c:v mpeg2video -b:v ${rate} -g 15 -bf 2 -flags +ildct+ilme -top 1 -c:a ac3 -ac 2`.split(' ');
  ffmpeg([...inputs, '-t', String(seconds), ...coding, once]);
  if (repeats > 1) ffmpeg(['-stream_loop', String(repeats - 1), '-i', once, '-c', 'copy', all]);
  return all;
}
