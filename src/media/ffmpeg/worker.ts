import { host } from '#host';
import type { BlockingFile } from '../../platform/files.ts';
import { type Instance, instantiate } from './instance.ts';
import { mountRange, mountRing, mountSink, writeLine } from './mounts.ts';
import { type FfmpegWorker, LOG, type Order, type Report } from './protocol.ts';
import { Ring } from './ring.ts';

const LOG_LINES = 40;
/** What the core prints at the end of every run. */
const FAREWELLS = ['Aborted()', 'FFprobe: Cleanup done.'];

/**
 * Each run gets a new instance, since FFmpeg's options are globals that outlive a run and its heap never shrinks.
 * The next one is made ahead of time, so that a seek does not wait for it.
 */
let spare: Promise<Instance> | undefined;

function execute(instance: Instance, { program, args, mounts, control }: Order): Report {
  const stdout: string[] = [];
  const log: string[] = [];
  const liveLog = LOG in mounts && 'ring' in mounts[LOG] ? new Ring(mounts[LOG].ring) : undefined;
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
  async run(order) {
    const { core, control } = order;
    const instance = await ((core.threadUrl ? undefined : spare) ?? instantiate(core));
    spare = undefined;
    const opened: BlockingFile[] = [];
    try {
      for (const [path, mount] of Object.entries(order.mounts)) {
        if ('ring' in mount) (mount.seekable ? mountSink : mountRing)(instance, path, new Ring(mount.ring), control);
        else mountRange(instance, path, opened[opened.push(host.openBlocking(mount.ref)) - 1], mount, control);
      }
      return execute(instance, order);
    } finally {
      for (const file of opened) file.close();
      if (!core.threadUrl) spare = new Promise((resolve) => setTimeout(resolve)).then(() => instantiate(core));
    }
  },
};
