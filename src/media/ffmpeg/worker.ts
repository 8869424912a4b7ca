import type { FfmpegReport } from '../../platform/host.ts';
import { type Instance, instantiate } from './instance.ts';
import { mount, writeLine } from './mounts.ts';
import { type FfmpegWorker, HEAP_PAGES, LOG, type Order } from './protocol.ts';
import { remember } from './rewind.ts';
import { Ring } from './ring.ts';
import { installRoutines } from './x264-routines.ts';

const LOG_LINES = 40;
/** What the core prints at the end of every run. */
const FAREWELLS = ['Aborted()', 'FFprobe: Cleanup done.'];

let instance: Instance;
/** The threaded build has none, and runs only once. */
let rewind: (() => void) | undefined;
let isUsed = false;

function execute({ program, args, mounts, control }: Order): FfmpegReport {
  const stdout: string[] = [];
  const log: string[] = [];
  const liveLog = LOG in mounts ? new Ring(mounts[LOG].ring) : undefined;
  instance.setLogger(({ type, message }) => {
    if (FAREWELLS.includes(message)) return;
    if (liveLog && type === 'stderr') writeLine(liveLog, control, message);
    if (type === 'stdout') stdout.push(message);
    else if (log.push(message) > LOG_LINES) log.shift();
  });
  if (program === 'ffmpeg') return { exitCode: instance.exec(...args), stdout: stdout.join('\n'), log };
  // ffprobe's code is lost when it returns normally, as it does after naming a file that it cannot open.
  const failed = instance.ffprobe(...args) > 0 || log.some((line) => line.split(': ')[0] in mounts);
  return { exitCode: failed ? 1 : 0, stdout: stdout.join('\n'), log };
}

export const ffmpegWorker: FfmpegWorker = {
  async load(core) {
    const ready = await instantiate(core);
    if (core.routines) installRoutines(ready, core.routines);
    rewind = core.threadUrl ? undefined : remember(ready);
    instance = ready;
  },
  run(order) {
    const { mounts, control } = order;
    if (isUsed) rewind?.();
    isUsed = true;
    try {
      for (const [path, what] of Object.entries(mounts)) mount(instance, path, what, control);
      return execute(order);
    } finally {
      Atomics.store(control, HEAP_PAGES, instance.HEAP32.byteLength / 2 ** 16);
    }
  },
};
