import { statSync } from 'node:fs';
import type { Suite } from '../harness/bench.ts';
import { SD } from '../harness/footage.ts';
import { recording } from '../harness/recording.ts';
import { peakOf } from './memory.ts';

/** It takes a quarter of an hour, and 20 GB of disk. */
export const onlyByName = true;

const suite: Suite = async (bench) => {
  const tape = recording(bench, SD, 20, 360);
  const name = `Peak memory exporting two hours of 480i from ${(statSync(tape).size / 2 ** 30).toFixed(1)} GiB, against the limit`;
  return [{ name, unit: 'MB', ours: await peakOf(bench, tape, 'ultrafast', 1), peer: 1000, atMost: 1 }];
};

export default suite;
