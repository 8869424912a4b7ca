import type { Suite } from '../harness/bench.ts';
import { nativeSpeed, ourSpeed } from '../harness/filters.ts';
import { INTERLACE, SD } from '../harness/footage.ts';
import type { Result } from '../harness/results.ts';

const BLUR = [1, 2, 1, 2, 4, 2, 1, 2, 1];
const onEachPlane = (value: string | number): string => [value, value, value].join(':');

/** Each of our steps, the native FFmpeg filter that does its work, and the least ratio of their speeds. */
const COUNTERPARTS = [
  {
    name: 'Expr',
    step: { filter: 'std.Expr', args: { expr: 'x 128 - abs 20 > x 1.2 * 10 - x ?' } },
    graph: "geq=lum='if(gt(abs(p(X,Y)-128),20),p(X,Y)*1.2-10,p(X,Y))':interpolation=nearest",
    atLeast: 20,
  },
  {
    name: 'Convolution 3x3',
    step: { filter: 'std.Convolution', args: { matrix: BLUR } },
    graph: `convolution=${onEachPlane(BLUR.join(' '))}`,
    atLeast: 0.7,
  },
  { name: 'Median', step: { filter: 'std.Median', args: {} }, graph: 'median', atLeast: 0.7 },
  { name: 'Maximum', step: { filter: 'std.Maximum', args: {} }, graph: 'dilation', atLeast: 0.7 },
  ...[1, 2, 6, 11, 17, 20].map((mode) => ({
    name: `RemoveGrain mode ${mode}`,
    step: { filter: 'rgvs.RemoveGrain', args: { mode } },
    graph: `removegrain=${onEachPlane(mode)}`,
    atLeast: 0.7,
  })),
];

/** FFmpeg has nothing like these, so they are timed in frames of its bwdif. */
const REPAIRS = [
  { filter: 'warp.AWarpSharp2', atMost: 2.5 },
  { filter: 'dehalo.fine_dehalo', atMost: 15 },
];

const suite: Suite = async (bench) => {
  const results: Result[] = [];
  for (const { name, step, graph, atLeast } of COUNTERPARTS) {
    const ours = await ourSpeed(bench, SD, [step]);
    const peer = await nativeSpeed(bench, SD, graph);
    results.push({ name: `${name} 480p, one thread, against native`, unit: 'fps', ours, peer, atLeast });
  }
  const peer = 1000 / (await nativeSpeed(bench, { ...SD, made: INTERLACE }, 'bwdif=send_frame:tff'));
  for (const { filter, atMost } of REPAIRS) {
    const ours = 1000 / (await ourSpeed(bench, SD, [{ filter, args: {} }]));
    results.push({ name: `${filter} 480p, one thread, against a native bwdif frame`, unit: 'ms', ours, peer, atMost });
  }
  return results;
};

export default suite;
