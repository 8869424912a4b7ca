// The speed of a filter alone, in input frames a second. Frames come from memory and go nowhere.
import { spawnSync } from 'node:child_process';
import type { Step } from '../../src/project/schema.ts';
import type * as browserFilters from '../browser/filters.ts';
import type { Bench } from './bench.ts';
import { type Footage, FOOTAGE_FRAMES, rawFootage, rawFormat } from './footage.ts';
import { bestSpeed } from './speed.ts';

/** Ours, in Chromium. */
export function ourSpeed(bench: Bench, footage: Footage, steps: Step[], threads = 1): Promise<number> {
  return bench.browser
    .tasks<typeof browserFilters>('filters')
    .stepsSpeed(rawFootage(bench, footage), footage, steps, threads);
}

/** The arguments that filter `frames` frames on one thread, around the input's path and the graph. */
function loopArguments(footage: Footage, path: string, graph: string, frames: number): string[] {
  const loop = `loop=loop=${frames / FOOTAGE_FRAMES - 1}:size=${FOOTAGE_FRAMES}`;
  const input = [...rawFormat(footage), '-s', `${footage.width}x${footage.height}`, '-i', path];
  return ['-filter_threads', '1', '-threads', '1', ...input, '-vf', `${loop},${graph}`, '-f', 'null', '-'];
}

/** The cost of starting and of passing frames along is measured with no filter, and taken off. */
async function netSpeed(
  time: (graph: string, frames: number) => number | Promise<number>,
  graph: string,
): Promise<number> {
  const idle = new Map<number, number>();
  return bestSpeed(async (frames) => {
    idle.set(frames, idle.get(frames) ?? Math.min(await time('null', frames), await time('null', frames)));
    return (await time(graph, frames)) - (idle.get(frames) as number);
  }, FOOTAGE_FRAMES);
}

/** Native FFmpeg's, on one thread. */
export function nativeSpeed(bench: Bench, footage: Footage, graph: string): Promise<number> {
  return netSpeed((filters, frames) => {
    const args = ['-nostats', '-benchmark', ...loopArguments(footage, rawFootage(bench, footage), filters, frames)];
    const { status, stderr } = spawnSync('ffmpeg', args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
    if (status !== 0) throw new Error(stderr);
    return Number(/rtime=([\d.]+)s/.exec(stderr)?.[1]);
  }, graph);
}

/** ffmpeg.wasm's, in Chromium. */
export function wasmSpeed(bench: Bench, footage: Footage, graph: string): Promise<number> {
  const { ffmpegSeconds } = bench.browser.tasks<typeof browserFilters>('filters');
  return netSpeed(
    (filters, frames) => ffmpegSeconds(rawFootage(bench, footage), loopArguments(footage, '/in', filters, frames)),
    graph,
  );
}
