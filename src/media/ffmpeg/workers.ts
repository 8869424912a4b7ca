import { host } from '#host';
import { embeddedModule } from '../../engine/kernel.ts';
import { UserError } from '../../platform/errors.ts';
import type { FfmpegReport } from '../../platform/host.ts';
import { watchdog } from '../../platform/watchdog.ts';
import { expectWorker, keepWorker, type Role, takeWorker } from './idle-workers.ts';
import type { Pipe } from './pipe.ts';
import { CANCEL, type Core, HEAP_PAGES, type FfmpegWorker, type Order, PULSE } from './protocol.ts';

/** How long a cancelled run may take to reach a read or a write, before its worker is killed. */
const CANCEL_GRACE_MS = 500;

const cores = new Map<boolean, Promise<Core>>();
const routines8 = embeddedModule(() => import('#kernels/x264.bytes'));
const routines10 = embeddedModule(() => import('#kernels/x264-10bit.bytes'));

async function compileCore(threaded: boolean): Promise<Core> {
  if (threaded) return host.loadCodecs('ffmpeg-threaded');
  const [core, eight, ten] = await Promise.all([host.loadCodecs('ffmpeg'), routines8.compile(), routines10.compile()]);
  return { ...core, routines: { 8: eight, 10: ten } };
}

/** Compiles a build once. All workers share its machine code. */
export function loadCore(threaded: boolean): Promise<Core> {
  const core = cores.get(threaded) ?? compileCore(threaded);
  cores.set(threaded, core);
  core.catch(() => cores.delete(threaded));
  return core;
}

/** Runs an order on a worker of its own. `pipes` are those that it mounts. */
export async function dispatch(
  core: Core,
  order: Omit<Order, 'control'>,
  role: Role,
  pipes: readonly Pipe[],
  signal?: AbortSignal,
): Promise<FfmpegReport> {
  signal?.throwIfAborted();
  const control = new Int32Array(new SharedArrayBuffer(12));
  const loaded = core.threadUrl ? undefined : await takeWorker(role);
  const worker = loaded ?? host.spawn<FfmpegWorker>('ffmpeg');
  let free: () => void = () => undefined;

  let giveUp: (reason: unknown) => void;
  const abandoned = new Promise<never>((_, reject) => (giveUp = reject));
  let grace: ReturnType<typeof setTimeout> | undefined;
  function cancel(): void {
    Atomics.store(control, CANCEL, 1);
    for (const pipe of pipes) pipe.end();
    expectWorker(role, new Promise((resolve) => (free = resolve)));
    grace = setTimeout(() => giveUp(signal?.reason), CANCEL_GRACE_MS);
  }
  if (signal?.aborted) cancel();
  else signal?.addEventListener('abort', cancel);
  const stopWatching = watchdog(
    () => Atomics.exchange(control, PULSE, 0) > 0,
    () => giveUp(new UserError('A codec stopped responding.')),
  );

  let hasEnded = false;
  async function run(): Promise<FfmpegReport> {
    if (!loaded) await worker.api.load(core);
    return worker.api.run({ ...order, control }).finally(() => (hasEnded = true));
  }
  try {
    return await Promise.race([run(), worker.crashed, abandoned]);
  } finally {
    stopWatching();
    clearTimeout(grace);
    signal?.removeEventListener('abort', cancel);
    if (!hasEnded) for (const pipe of pipes) pipe.abandon();
    // The threaded build holds a gigabyte and 32 threads, so its worker is not kept.
    if (hasEnded && !core.threadUrl) keepWorker(worker, role, Atomics.load(control, HEAP_PAGES) * 2 ** 16);
    else worker.terminate();
    free();
  }
}
