import type * as browserExport from '../browser/export.ts';
import type { Bench, Suite } from '../harness/bench.ts';
import { HD, SD } from '../harness/footage.ts';
import { recording } from '../harness/recording.ts';

export function peakOf(bench: Bench, path: string, preset: 'ultrafast' | 'medium', field = 3): Promise<number> {
  const recipe = { version: 1 as const, steps: [{ filter: 'bwdif.Bwdif', args: { field } }], video: { preset } };
  return bench.browser.peakMemory(() => bench.browser.tasks<typeof browserExport>('export').exportFile(path, recipe));
}

const suite: Suite = async (bench) => [
  {
    name: 'Peak memory exporting 200 s of 480i, against 20 s',
    unit: 'MB',
    peer: await peakOf(bench, recording(bench, SD, 20), 'ultrafast'),
    ours: await peakOf(bench, recording(bench, SD, 20, 10), 'ultrafast'),
    atMost: 1.15,
  },
  {
    name: '20 s of 480i to x264 `medium`, against the limit',
    unit: 'MB',
    peer: 1000,
    ours: await peakOf(bench, recording(bench, SD, 20), 'medium'),
    atMost: 1,
  },
  {
    name: '20 s of 1080i to x264 `medium`, against the limit',
    unit: 'MB',
    peer: 2000,
    ours: await peakOf(bench, recording(bench, HD, 3.4, 6), 'medium'),
    atMost: 1,
  },
];

export default suite;
