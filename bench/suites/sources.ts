import type * as browserSources from '../browser/sources.ts';
import type { Suite } from '../harness/bench.ts';
import { ffmpeg, INTERLACE, pattern, SD } from '../harness/footage.ts';

const SECONDS = 20;
const FPS = 30000 / 1001;
const SEEKS = 20;
/** A prime, so that the seeks are scattered over the file and over the places in a group of pictures. */
const SEEK_STRIDE = 2377;

function nativeSeekMilliseconds(path: string, frames: number[]): number {
  const start = performance.now();
  for (const n of frames)
    ffmpeg(['-v', 'fatal', '-ss', String(n / FPS), '-i', path, '-frames:v', '1', '-f', 'null', '-']);
  return (performance.now() - start) / frames.length;
}

const suite: Suite = async (bench) => {
  const [unit, short, long] = ['seek-unit.ts', 'seek-short.ts', 'seek-long.ts'].map(bench.path);
  const coding = '-c:v mpeg2video -b:v 6M -g 15 -bf 2 -flags +ildct+ilme -top 1'.split(' ');
  ffmpeg(['-f', 'lavfi', '-i', pattern({ ...SD, made: INTERLACE }, 2), '-t', String(SECONDS), ...coding, unit]);
  ffmpeg(['-stream_loop', '9', '-i', unit, '-c', 'copy', short]);
  ffmpeg(['-stream_loop', '3', '-i', short, '-c', 'copy', long]);

  const tasks = bench.browser.tasks<typeof browserSources>('sources');
  const frames = Array.from({ length: SEEKS }, (_, i) => 1 + (((i + 1) * SEEK_STRIDE) % Math.floor(9 * SECONDS * FPS)));
  const { seek, step } = await tasks.seekMilliseconds(short, frames);
  const [shortIndex, longIndex] = [await tasks.indexMilliseconds(short), await tasks.indexMilliseconds(long)];
  const native = nativeSeekMilliseconds(short, frames);
  return [
    {
      name: 'Random seek in 480i MPEG-2, against native `ffmpeg -ss`',
      unit: 'ms',
      ours: seek,
      peer: native,
      atMost: 1,
    },
    { name: 'Step forward or back, against a seek', unit: 'ms', ours: step, peer: seek, atMost: 0.1 },
    { name: 'Opening a file four times as long', unit: 'ms', ours: longIndex, peer: shortIndex, atMost: 4.4 },
  ];
};

export default suite;
