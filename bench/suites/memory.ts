import type { Recipe } from '../../src/recipe/schema.ts';
import type * as browserExport from '../browser/export.ts';
import type { Bench, Suite } from '../harness/bench.ts';
import { ffmpeg, INTERLACE, pattern, SD } from '../harness/footage.ts';

const SECONDS = 20;
const RECIPE: Recipe = {
  version: 1,
  steps: [{ filter: 'bwdif.Bwdif' }],
  video: { codec: 'x264', preset: 'ultrafast' },
};

function peakOf(bench: Bench, path: string): Promise<number> {
  return bench.browser.peakMemory(() => bench.browser.tasks<typeof browserExport>('export').exportFile(path, RECIPE));
}

const suite: Suite = async (bench) => {
  const [short, long] = ['short.ts', 'long.ts'].map(bench.path);
  const inputs = ['-f', 'lavfi', '-i', pattern({ ...SD, made: INTERLACE }, 2), '-f', 'lavfi', '-i', 'sine=r=48000'];
  ffmpeg([
    ...inputs,
    '-t',
    String(SECONDS),
    '-c:v',
    'mpeg2video',
    '-b:v',
    '6M',
    '-bf',
    '2',
    '-flags',
    '+ildct+ilme',
    '-top',
    '1',
    '-c:a',
    'ac3',
    short,
  ]);
  ffmpeg(['-stream_loop', '9', '-i', short, '-c', 'copy', long]);
  const name = `Peak memory exporting ${10 * SECONDS} s of 480i, against ${SECONDS} s`;
  return [{ name, unit: 'MB', peer: await peakOf(bench, short), ours: await peakOf(bench, long), atMost: 1.15 }];
};

export default suite;
