import { host } from '#host';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { type Frame, packPlanes } from '../../src/engine/frame.ts';
import { toHex } from '../../src/matroska/bytes.ts';
import { openSource } from '../../src/media/open-source.ts';

/** About how long someone looks at a frame before stepping on. */
const GLANCE_MS = 120;

async function millisecondsOf(work: () => Promise<Disposable>): Promise<number> {
  const start = performance.now();
  (await work())[Symbol.dispose]();
  return performance.now() - start;
}

/** A new date makes the file a stranger to the index cache. */
export async function indexMilliseconds(file: File): Promise<number> {
  const input = { ...(await host.open(file)), modified: Date.now() };
  return millisecondsOf(() => openSource(input));
}

/** The mean times to show each of `frames`, and then to step forward and back from it. */
export async function seekMilliseconds(file: File, frames: number[]): Promise<{ seek: number; step: number }> {
  using engine = new Engine();
  using source = await openSource(await host.open(file));
  async function show(n: number): Promise<number> {
    await new Promise((resolve) => setTimeout(resolve, GLANCE_MS));
    return millisecondsOf(() => engine.frame(source.clip, n, { interactive: true }));
  }
  let [seek, step] = [0, 0];
  for (const n of frames) {
    seek += await show(n);
    step += (await show(n + 1)) + (await show(n - 1));
  }
  return { seek: seek / frames.length, step: step / frames.length / 2 };
}

const hashOf = async ({ planes }: Frame) =>
  toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', packPlanes(planes))));

async function hashAfterSeek(clip: Clip, n: number): Promise<string> {
  using engine = new Engine({ threads: 1 });
  using frame = await engine.frame(clip, n);
  return await hashOf(frame);
}

export interface Hashes {
  readonly inOrder: string[];
  readonly seeks: string[];
  /** How many pictures came from the browser's own decoders. */
  readonly fromBrowser: number;
  readonly indexed: boolean;
}

/** For the browser tests: the SHA-256 of a file's first `count` frames, and of some frames after a seek each. */
export async function frameHashes(file: File, count: number, seeks: number[]): Promise<Hashes> {
  const { copyTo } = VideoFrame.prototype;
  let [fromBrowser, indexed] = [0, false];
  VideoFrame.prototype.copyTo = function (...args) {
    fromBrowser++;
    return copyTo.apply(this, args);
  };
  try {
    using engine = new Engine({ threads: 1 });
    using source = await openSource(await host.open(file), { onFirstPicture: () => (indexed = true) });
    const hashes = { inOrder: [] as string[], seeks: [] as string[] };
    for await (const frame of engine.frames(source.clip, { count })) hashes.inOrder.push(await hashOf(frame));
    for (const n of seeks) hashes.seeks.push(await hashAfterSeek(source.clip, n));
    return { ...hashes, fromBrowser, indexed };
  } finally {
    VideoFrame.prototype.copyTo = copyTo;
  }
}
