import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kernels } from '#kernels/copy';
import { type Clip, deriveClip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { at } from '../../src/engine/frame.ts';
import { type Block, Heap } from '../../src/engine/heap.ts';
import { bwdif } from '../../src/filters/fields/bwdif.ts';
import { noiseClip, renderRaw, shapeOf } from '../support/clips.ts';

const source = noiseClip(shapeOf('YUV420P8', 64, 48), 100);
/** With its rows padded. */
const FRAME_BYTES = 64 * 48 * 2;

function counted(clip: Clip) {
  const rendered: number[] = [];
  return { rendered, clip: deriveClip(clip, {}, (n, job) => (rendered.push(n), clip.render(n, job))) };
}

function expectNoLeak(engine: Engine) {
  engine.clearCache();
  expect(engine.heap.used).toBe(0);
}

test('blocks never overlap, and freed memory is reused', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.integer({ min: 1, max: 99_999 }), fc.nat(), fc.boolean())), (moves) => {
      const heap = new Heap(true);
      const start = heap.allocate(1);
      start.release();
      const live: Block[] = [];
      for (const [size, victim, frees] of moves) {
        live.push(heap.allocate(size));
        if (frees) live.splice(victim % live.length, 1)[0].release();
      }
      for (const block of live) block.release();
      expect([heap.used, heap.allocate(2 ** 22).address]).toEqual([0, start.address]);
    }),
    { numRuns: 25 },
  );
});

describe.each([1, 3])('on %i threads', (threads) => {
  test('an export renders each source frame about once, in memory that does not grow', async () => {
    using engine = new Engine({ threads });
    const { clip, rendered } = counted(source);
    const used = [];
    for await (const frame of engine.frames(bwdif({ clip: bwdif({ clip }) })))
      used.push(frame.planes[0].block.heap.used);
    expect(rendered.length).toBeLessThan(115);
    expect(Math.max(...used.slice(200))).toBeLessThan(1.15 * Math.max(...used.slice(0, 200)));
    expectNoLeak(engine);
  });

  test('passes that take turns do not push out each other’s frames, and leave none behind', async () => {
    using engine = new Engine({ threads });
    const { clip, rendered } = counted(source);
    const fixed = bwdif({ clip });
    const passes = [0, 100].map((first) => engine.frames(fixed, { first, count: 100, passes: 2 }));
    for (let turn = 0; turn < 10; turn++) for (let n = 0; n < 21; n++) await passes[turn % 2].next();
    expect(rendered.length).toBeLessThan(110);
    expect(engine.heap.used).toBe(0);
  });

  test('frames that were previewed come from the cache, within its budget', async () => {
    using engine = new Engine({ threads, cacheBytes: 10 * FRAME_BYTES });
    const { clip, rendered } = counted(source);
    for (const n of [0, 1, 2, 3, 4, 3, 2, 1, 0]) (await engine.frame(clip, n, { interactive: true }))[Symbol.dispose]();
    expect(rendered).toEqual([0, 1, 2, 3, 4]);
    for (let n = 0; n < 60; n++) (await engine.frame(clip, n, { interactive: true }))[Symbol.dispose]();
    expect(engine.heap.used).toBe(10 * FRAME_BYTES);
  });

  test('a cancelled request stops its own work, and not that which another shares', async () => {
    using engine = new Engine({ threads, checked: true });
    const { clip, rendered } = counted(source);
    const output = bwdif({ clip });
    const stop = new AbortController();
    const stale = [20, 80].map((n) => engine.frame(output, n, { signal: stop.signal }));
    const wanted = engine.frame(output, 20);
    stop.abort();
    const outcomes = await Promise.allSettled(stale);
    expect(outcomes.map((outcome) => outcome.status === 'rejected' && outcome.reason.name)).toEqual([
      'AbortError',
      'AbortError',
    ]);
    (await wanted)[Symbol.dispose]();
    expect(rendered).toEqual([9, 10, 11]);
    expectNoLeak(engine);
  });

  test('leaving an export early, or a failing filter, leaks nothing', async () => {
    using engine = new Engine({ threads, checked: true });
    for await (const frame of engine.frames(bwdif({ clip: source }))) if (frame) break;
    const failing = deriveClip(source, {}, (n, job) =>
      n === 7 ? Promise.reject(new Error('bad frame')) : job.frame(source, n),
    );
    await expect(renderRaw(engine, bwdif({ clip: failing }))).rejects.toThrow('bad frame');
    expectNoLeak(engine);
  });

  test('a trapping kernel fails its frame alone', async () => {
    using engine = new Engine({ threads });
    const trapping = deriveClip(source, {}, async (_, job) => {
      const planes = job.planes(source);
      await job.run(kernels.copyRows(...at(planes[0]), 2 ** 32 - 64, 0, 16, 1));
      return { planes };
    });
    await expect(engine.frame(trapping, 0)).rejects.toThrow('The kernel copyRows failed');
    expect((await renderRaw(engine, bwdif({ clip: source }))).length).toBe(200 * 64 * 48 * 1.5);
  });
});
