// Our wrapped FFmpeg, as the worker of `@ffmpeg/ffmpeg` sees it. `ffmpeg-library.ts` is the other end.
import type { FFFSType, LogEvent } from '@ffmpeg/ffmpeg';
import { messageOf } from '../errors.ts';
import type { FfmpegApi, FfmpegCall } from '../host.ts';

// `mount` is the library's one way to send compiled code and shared memory, so each has a "file system" of ours.
export const BUILD = 'BUILD' as FFFSType;
export const STREAMS = 'STREAMS' as FFFSType;

/** Gives `api` the shape of the core that the library's worker expects. */
export function libraryCore<Build, Call extends FfmpegCall>(api: FfmpegApi<Build, Call>): object {
  let log: (event: LogEvent) => void;
  let streams: object;
  const execute =
    (program: FfmpegCall['program']) =>
    (...args: string[]) => {
      const report = api.run({ ...streams, program, args } as unknown as Call);
      log({ type: 'stdout', message: report.stdout });
      log({ type: 'stderr', message: report.log.join('\n') });
      core.ret = report.exitCode;
    };
  const filesystems = {
    // `mount` cannot wait, so the log says when the build is ready.
    [BUILD]: (build: Build) =>
      api.load(build).then(
        () => log({ type: 'ready', message: '' }),
        (error: unknown) => log({ type: 'failed', message: messageOf(error) }),
      ),
    [STREAMS]: (given: object) => (streams = given),
  };
  const core = {
    ret: -1,
    exec: execute('ffmpeg'),
    ffprobe: execute('ffprobe'),
    FS: { filesystems, mount: (take: (options: object) => void, options: object) => take(options) },
    setLogger: (logger: typeof log) => (log = logger),
    // Progress, time limits and the reset between runs are all our own.
    setProgress: () => undefined,
    setTimeout: () => undefined,
    reset: () => undefined,
  };
  return core;
}
