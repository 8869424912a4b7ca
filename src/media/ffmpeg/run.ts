import { isUserError, messageOf } from '../../platform/errors.ts';
import type { FfmpegCall, FfmpegReport } from '../../platform/host.ts';
import { type Content, flowOf } from './flows.ts';
import type { Role } from './idle-workers.ts';
import { Pipe } from './pipe.ts';
import { dispatch, loadCore } from './workers.ts';

export interface RunOptions {
  /** Users' file names never belong here: mount the file under a fixed path. */
  readonly args: readonly string[];
  /** What FFmpeg finds at each path, such as `/in`. An iterable is fed to it through a pipe. */
  readonly files?: Record<string, Content>;
  /** Uses the threaded build, which only x265 needs. */
  readonly threaded?: boolean;
  readonly role?: Role;
  /** How many bytes of an iterable are taken ahead of FFmpeg. */
  readonly feedAhead?: number;
  readonly signal?: AbortSignal;
}

/** FFmpeg gave up or crashed. Callers know what it was doing, and word that for the user. */
export class FfmpegError extends Error {
  override readonly name = 'FfmpegError';
}

const FEED_CAPACITY = 2 ** 22;

function describeFailure({ exitCode, log }: FfmpegReport): string {
  const causes = log.filter((line) => !/Conversion failed|Last message repeated|^\s*$/.test(line));
  const lines = causes.slice(-3).map((line) => line.replace(/^\[.* @ 0x\w+\] /, '').trim());
  return lines.join('; ') || `exit code ${exitCode}`;
}

function start(
  program: FfmpegCall['program'],
  { args, files = {}, threaded = false, role = 'other', feedAhead = FEED_CAPACITY, signal }: RunOptions,
): Promise<FfmpegReport> {
  const flowFailure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, flowFailure.signal]) : flowFailure.signal;
  const flows = Object.values(files).map((content) => flowOf(content, feedAhead));
  const mounts = Object.fromEntries(Object.keys(files).map((path, index) => [path, flows[index].mount]));
  const pipes = flows.flatMap((flow) => flow.pipes);
  const flowing = Promise.all(flows.map(({ done }) => done?.catch((error: unknown) => flowFailure.abort(error))));

  async function run(): Promise<FfmpegReport> {
    let report: FfmpegReport;
    try {
      const core = await loadCore(threaded);
      report = await dispatch(
        core,
        { program, args: ['-hide_banner', '-v', 'error', ...args], mounts },
        role,
        pipes,
        stop,
      );
    } catch (error) {
      stop.throwIfAborted();
      throw isUserError(error) ? error : new FfmpegError(messageOf(error));
    } finally {
      for (const pipe of pipes) pipe.end();
      // A feed may hold frames or other runs, which must be released before the caller moves on.
      await flowing;
      for (const pipe of flows.flatMap((flow) => (flow.done ? flow.pipes : []))) pipe[Symbol.dispose]();
    }
    stop.throwIfAborted();
    if (report.exitCode !== 0) throw new FfmpegError(describeFailure(report));
    return report;
  }

  const outcome = run();
  for (const content of Object.values(files)) if (content instanceof Pipe) content.follow(outcome);
  return outcome;
}

/** Runs ffmpeg to its end, on a worker. It logs errors only, unless `args` raise the level with `-v`. */
export const runFfmpeg = (options: RunOptions): Promise<FfmpegReport> =>
  start('ffmpeg', { ...options, args: ['-nostats', ...options.args] });

export const runFfprobe = (options: RunOptions): Promise<FfmpegReport> => start('ffprobe', options);

/** The path that `streamOutput` reads. */
export const OUTPUT = '/out';

/** Yields what a run writes to `OUTPUT`. Leaving the loop early stops the run. */
export async function* streamOutput(run: typeof runFfmpeg, options: RunOptions): AsyncGenerator<Uint8Array> {
  const stop = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, stop.signal]) : stop.signal;
  using pipe = new Pipe(undefined, options.role === 'video encoder');
  const outcome = run({ ...options, files: { ...options.files, [OUTPUT]: pipe }, signal });
  try {
    yield* pipe.chunks();
  } finally {
    stop.abort();
    await outcome.catch(() => undefined);
  }
}
