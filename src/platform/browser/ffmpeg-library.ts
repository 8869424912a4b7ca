// In a browser, `@ffmpeg/ffmpeg` starts and drives each FFmpeg worker. `ffmpeg-core.ts` is the other end.
import { FFmpeg, type FFFSMountOptions, type LogEvent } from '@ffmpeg/ffmpeg';
import type { Remote } from 'comlink';
import coreUrl from '../../../workers/ffmpeg-core.ts?worker&url';
import type { FfmpegApi, FfmpegCall, FfmpegReport, WorkerHandle } from '../host.ts';
import { BUILD, STREAMS } from './ffmpeg-core.ts';

/** The library does not pass on that its worker failed to load: it only never answers. */
const START_MS = 60_000;

type Api = FfmpegApi<object, FfmpegCall>;

/** The library rejects with the text of an error. */
const asError = (reason: unknown) =>
  reason instanceof Error ? reason : new Error(String(reason).replace(/^Error: /, ''));

export function startFfmpeg(): WorkerHandle<Api> {
  const ffmpeg = new FFmpeg();
  let listener: (event: LogEvent) => void = () => undefined;
  ffmpeg.on('log', (event) => listener(event));
  let timer: ReturnType<typeof setTimeout>;
  const crashed = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error('The ffmpeg worker did not start.')), START_MS);
  });
  crashed.catch(() => undefined);

  async function load(build: object): Promise<void> {
    await ffmpeg.load({ coreURL: new URL(coreUrl, import.meta.url).href }).finally(() => clearTimeout(timer));
    const outcome = new Promise<LogEvent>((resolve) => (listener = resolve));
    await ffmpeg.mount(BUILD, build, '/');
    const { type, message } = await outcome;
    if (type === 'failed') throw new Error(message);
  }

  async function run({ program, args, ...streams }: FfmpegCall): Promise<FfmpegReport> {
    const printed: Record<string, string> = {};
    listener = ({ type, message }) => (printed[type] = message);
    const [, exitCode] = await Promise.all([
      ffmpeg.mount(STREAMS, streams as FFFSMountOptions, '/'),
      program === 'ffmpeg' ? ffmpeg.exec([...args]) : ffmpeg.ffprobe([...args]),
    ]);
    return { exitCode, stdout: printed.stdout, log: printed.stderr ? printed.stderr.split('\n') : [] };
  }

  const api = {
    load: (build: object) => load(build).catch((reason) => Promise.reject(asError(reason))),
    run: (call: FfmpegCall) => run(call).catch((reason) => Promise.reject(asError(reason))),
  };
  return {
    api: api as Remote<Api>,
    crashed,
    terminate() {
      clearTimeout(timer);
      ffmpeg.terminate();
    },
    setIdle: () => undefined,
  };
}
