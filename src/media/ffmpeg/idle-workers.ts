// FFmpeg workers between runs. A heap never shrinks, so one that has grown goes only to work that would grow it again.
import type { WorkerHandle } from '../../platform/host.ts';
import type { FfmpegWorker } from './protocol.ts';

export type Role = 'video decoder' | 'video encoder' | 'other';

type Worker = WorkerHandle<FfmpegWorker>;

interface Idle {
  readonly worker: Worker;
  readonly role: Role;
  readonly timer?: ReturnType<typeof setTimeout>;
}

const MOST_IDLE = 3;
/** A new heap has 32 MiB. */
const SMALL_HEAP = 48 * 2 ** 20;
/** How long a larger one waits for the next seek or segment. */
const LARGE_HEAP_MS = 20_000;

/** The oldest comes first. */
const idle: Idle[] = [];
const stopping = new Set<{ role: Role; freed: Promise<void> }>();

function remove(entry: Idle): Worker {
  idle.splice(idle.indexOf(entry), 1);
  clearTimeout(entry.timer);
  return entry.worker;
}

/** Tells of a run that was cancelled. Its worker is likely to be free sooner than a new one could start. */
export function expectWorker(role: Role, freed: Promise<void>): void {
  const entry = { role, freed };
  stopping.add(entry);
  void freed.then(() => stopping.delete(entry));
}

/** One that has loaded the single-thread build, if any is free. */
export async function takeWorker(role: Role): Promise<Worker | undefined> {
  const own = () => idle.findLast((each) => each.role === role);
  if (!own()) await [...stopping].find((each) => each.role === role)?.freed;
  const entry = own() ?? idle.findLast(({ timer }) => timer === undefined);
  const worker = entry && remove(entry);
  worker?.setIdle(false);
  return worker;
}

export function keepWorker(worker: Worker, role: Role, heapBytes: number): void {
  const timer = heapBytes > SMALL_HEAP ? setTimeout(() => remove(entry).terminate(), LARGE_HEAP_MS) : undefined;
  // In Node, neither may keep the process alive.
  timer?.unref?.();
  worker.setIdle(true);
  const entry = { worker, role, timer };
  if (idle.push(entry) > MOST_IDLE) remove(idle[0]).terminate();
}
