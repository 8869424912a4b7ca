import { writeFileSync } from 'node:fs';
import { syntheticWeights } from '../../tests/support/lines.ts';
import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed } from '../harness/filters.ts';
import { INTERLACE, SD } from '../harness/footage.ts';

/** Frames a second of the native filters, on a machine where native FFmpeg's bwdif made 1,786. */
const NATIVE = { bwdif: 1786, eedi3Sse: 14.1, sangNom: 651 };

const suite: Suite = async (bench) => {
  const footage = { ...SD, made: INTERLACE };
  // Without a prescreener the work does not depend on the weights, so FFmpeg gets made-up ones.
  const weights = bench.path('nnedi3_weights.bin');
  writeFileSync(weights, syntheticWeights().bytes);
  const machine = (await nativeSpeed(bench, footage, 'bwdif=send_frame:tff')) / NATIVE.bwdif;
  return [
    {
      name: 'NNEDI3 480i, pscrn=0, one thread, against native nnedi',
      unit: 'fps',
      ours: await ourSpeed(bench, footage, [{ filter: 'nnedi3.nnedi3', args: { field: 1, pscrn: 0 } }]),
      peer: await nativeSpeed(bench, footage, `nnedi=${weights}:field=t:pscrn=0`),
      atLeast: 5,
    },
    {
      name: 'EEDI3 480i, one thread, against native SSE scaled by bwdif',
      unit: 'fps',
      ours: await ourSpeed(bench, footage, [{ filter: 'eedi3m.EEDI3', args: { field: 1 } }]),
      peer: NATIVE.eedi3Sse * machine,
      atLeast: 1,
    },
    {
      name: 'SangNom 480i, one thread, against native scaled by bwdif',
      unit: 'fps',
      ours: await ourSpeed(bench, footage, [{ filter: 'sangnom.SangNom' }]),
      peer: NATIVE.sangNom * machine,
      atLeast: 1,
    },
  ];
};

export default suite;
