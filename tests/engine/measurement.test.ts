import { describe, expect, test, vi } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { rowBytes } from '../../src/engine/frame.ts';
import { type AnalysisContext, measurement, wholeMeasurement } from '../../src/engine/measurement.ts';
import { keptFor, upstreamOf } from '../../src/engine/node.ts';
import { blankClip, splice } from '../../src/filters/std/index.ts';

const LEVELS = [10, 20, 30, 40, 50, 60];
const clip = splice({
  clips: LEVELS.map((color) => blankClip({ width: 8, height: 8, format: 'GRAY8', length: 1, color })),
});
const newEngine = () => new Engine({ threads: 1, checked: true });

/** Each frame's first sample, and the frames that were looked at for it. */
function levels() {
  const measured: number[] = [];
  const node = measurement({ inputs: [clip], length: clip.numFrames }, async (n, job) => {
    const { planes } = await job.frame(clip, n);
    measured.push(n);
    return rowBytes(planes[0], 0)[0];
  });
  return { node, measured };
}

describe('a measurement', () => {
  test('makes each value once, for readers at the same time and later', async () => {
    using engine = newEngine();
    const { node, measured } = levels();
    const [all, some] = await Promise.all([node.read({ engine }), node.read({ engine }, 4, 10)]);
    expect([all, some]).toEqual([LEVELS, [50, 60]]);
    engine.clearCache();
    expect(await engine.withJob({}, (job) => Promise.all([node.get(job, -1), node.get(job, 99)]))).toEqual([10, 60]);
    expect(measured.toSorted()).toEqual([0, 1, 2, 3, 4, 5]);
  });

  test('tells of its progress, and goes on after a cancel', async () => {
    using engine = newEngine();
    const { node, measured } = levels();
    const stop = new AbortController();
    const cancelled = node.read({ engine, signal: stop.signal, onProgress: (done) => done >= 0.5 && stop.abort() });
    await expect(cancelled).rejects.toMatchObject({ name: 'AbortError' });
    expect(measured.length).toBeLessThan(LEVELS.length);
    const onProgress = vi.fn();
    expect(await node.read({ engine, onProgress })).toEqual(LEVELS);
    expect(onProgress).toHaveBeenLastCalledWith(1);
    expect(measured).toHaveLength(LEVELS.length);
  });

  test('needs no pictures, and does not remember a failure', async () => {
    using engine = newEngine();
    const measure = vi.fn((n: number) => Promise.resolve(n * n)).mockRejectedValueOnce(new Error('Not yet.'));
    const squares = measurement({ inputs: [], length: 3 }, measure);
    await expect(squares.read({ engine })).rejects.toThrow('Not yet.');
    expect(await squares.read({ engine })).toEqual([0, 1, 4]);
  });

  test('is a part of the graph, and is found again by its input and settings', () => {
    const [first, again, other] = [1, 1, 2].map((setting) => keptFor(clip, ['levels', setting], () => levels().node));
    expect(again).toBe(first);
    expect(other).not.toBe(first);
    expect(upstreamOf(first)).toContain(clip);
    expect(upstreamOf(first, [clip])).toEqual([first]);
  });
});

describe('a whole measurement', () => {
  function total() {
    const { node } = levels();
    const pass = vi.fn(async (context: AnalysisContext) => (await node.read(context)).reduce((a, b) => a + b));
    return { whole: wholeMeasurement([node], pass), pass };
  }

  test('has one pass for all its readers, which outlasts the one that began it', async () => {
    using engine = newEngine();
    const { whole, pass } = total();
    const [stop, onProgress] = [new AbortController(), vi.fn()];
    const first = whole.read({ engine, signal: stop.signal, onProgress: () => stop.abort() });
    const second = whole.read({ engine, onProgress });
    expect(whole.known).toBeUndefined();
    await expect(first).rejects.toMatchObject({ name: 'AbortError' });
    expect([await second, whole.known, await whole.read({ engine })]).toEqual([210, 210, 210]);
    expect(onProgress).toHaveBeenLastCalledWith(1);
    expect(pass).toHaveBeenCalledOnce();
  });

  test('stops when its last reader cancels, and can be read again', async () => {
    using engine = newEngine();
    const { whole, pass } = total();
    const stop = new AbortController();
    await expect(whole.read({ engine, signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow();
    expect(pass.mock.settledResults[0].type).toBe('rejected');
    expect(whole.known).toBeUndefined();
    expect(await whole.read({ engine })).toBe(210);
  });
});
