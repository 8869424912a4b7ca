import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed, wasmSpeed } from '../harness/filters.ts';
import { HD, INTERLACE, SD } from '../harness/footage.ts';
import type { Result } from '../harness/results.ts';

const STEPS = [{ filter: 'bwdif.Bwdif', args: { field: 3 } }];
const GRAPH = 'bwdif=send_field:tff';

const suite: Suite = async (bench) => {
  const results: Result[] = [];
  for (const size of [SD, HD]) {
    const footage = { ...size, made: INTERLACE };
    const name = `Bwdif ${size.height}i`;
    const ours = await ourSpeed(bench, footage, STEPS);
    results.push(
      {
        name: `${name}, one thread, against ffmpeg.wasm`,
        unit: 'fps',
        ours,
        peer: await wasmSpeed(bench, footage, GRAPH),
        atLeast: 4,
      },
      {
        name: `${name}, one thread, against native`,
        unit: 'fps',
        ours,
        peer: await nativeSpeed(bench, footage, GRAPH),
        atLeast: 0.6,
      },
      {
        name: `${name}, two threads against one`,
        unit: 'fps',
        ours: await ourSpeed(bench, footage, STEPS, 2),
        peer: ours,
        atLeast: 1.7,
      },
    );
  }
  return results;
};

export default suite;
