import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed } from '../harness/filters.ts';
import { SD } from '../harness/footage.ts';

const STEPS = [{ filter: 'tivtc.TFM', args: { order: 1 } }, { filter: 'tivtc.TDecimate' }];
const FOOTAGE = { ...SD, made: 'telecine' };

const suite: Suite = async (bench) => [
  {
    name: 'TFM and TDecimate 480i, one thread, against native fieldmatch and decimate',
    unit: 'fps',
    ours: await ourSpeed(bench, FOOTAGE, STEPS),
    peer: await nativeSpeed(bench, FOOTAGE, 'fieldmatch=order=tff,decimate'),
    atLeast: 2,
  },
];

export default suite;
