import { QUALITIES } from '../../src/filters/fields/deinterlace/networks.ts';
import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed } from '../harness/filters.ts';
import { INTERLACE, SD } from '../harness/footage.ts';
import type { Result } from '../harness/results.ts';

const FOOTAGE = { ...SD, made: INTERLACE };
const REAL_TIME = 60;

/** Speeds here are of frames made, two for each one read. */
const suite: Suite = async (bench) => {
  const native = 2 * (await nativeSpeed(bench, FOOTAGE, 'bwdif=send_field:tff'));
  const results: Result[] = [];
  for (const quality of QUALITIES) {
    const name = `Deinterlace 480i to 480p, ${quality}, two threads`;
    const ours =
      2 * (await ourSpeed(bench, FOOTAGE, [{ filter: 'reweave.Deinterlace', args: { quality, field: 3 } }], 2));
    results.push({ name: `${name}, against native bwdif on one`, unit: 'fps', ours, peer: native });
    if (quality === 'balanced')
      results.push({ name: `${name}, against real time`, unit: 'fps', ours, peer: REAL_TIME, atLeast: 1 });
  }
  results.push({
    name: 'Degrain 480p, two threads, against real time',
    unit: 'fps',
    ours: await ourSpeed(bench, SD, [{ filter: 'reweave.Degrain' }], 2),
    peer: REAL_TIME,
  });
  return results;
};

export default suite;
