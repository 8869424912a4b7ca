import type { Remote } from 'comlink';
import type { FileRef, InputFile } from './files.ts';

/** The entry points in workers/ that both the studio and the command start. */
export type WorkerName = 'kernel' | 'ffmpeg' | 'av1' | 'script' | 'python' | 'plugin' | 'model';

export interface WorkerHandle<Api> {
  readonly api: Remote<Api>;
  /** Rejects if the worker fails to load or dies, when calls to it would never return. */
  readonly crashed: Promise<never>;
  terminate(): void;
  /** An idle worker does not keep the process alive. */
  setIdle(idle: boolean): void;
}

export type CodecBuildName = 'ffmpeg' | 'ffmpeg-threaded' | 'av1';

/** A library of codecs, in a form that can be sent to a worker. */
export interface CodecBuild {
  readonly module: WebAssembly.Module;
  readonly scriptUrl: string;
  /** The script that each thread of the threaded build starts with. */
  readonly threadUrl?: string;
}

/** Pyodide's build of Python, in a form that can be sent to a worker. */
export interface PythonBuild {
  readonly module: WebAssembly.Module;
  /** The standard library, as a zip file. */
  readonly library: Uint8Array;
}

export type ModelDevice = 'wasm' | 'webgpu';

/** Where a worker finds a build of onnxruntime. */
export interface ModelRuntime {
  readonly libraryUrl: string;
  readonly scriptUrl: string;
  readonly wasmUrl: string;
}

export interface FfmpegCall {
  readonly program: 'ffmpeg' | 'ffprobe';
  readonly args: readonly string[];
}

export interface FfmpegReport {
  readonly exitCode: number;
  readonly stdout: string;
  /** The last lines of standard error. */
  readonly log: readonly string[];
}

/** What the `ffmpeg` worker offers. It loads one build, and then runs one call at a time. */
export interface FfmpegApi<Build, Call extends FfmpegCall> {
  load(build: Build): Promise<void>;
  run(call: Call): FfmpegReport;
}

/** Keeps plain data that is slow to work out from one visit to the next. It may forget anything, and never fails. */
export interface ResultCache {
  get(key: string): Promise<unknown>;
  /** `bytes` is about how much room the value takes. */
  put(key: string, value: unknown, bytes: number): Promise<void>;
}

/** An installed npm package. */
export interface PackageFiles {
  readonly name: string;
  /** Changes when the package does. */
  readonly stamp: string;
  /** `path` counts from the package's folder, and must not leave it. */
  read(path: string): Promise<Uint8Array | undefined>;
}

/** Everything that differs between the browser and Node. Import it as `{ host } from '#host'`. */
export interface Host {
  readonly kind: 'browser' | 'node';
  readonly cores: number;
  /** The device's, in bytes. */
  readonly memory: number;
  /** The command leaves nothing behind, so only the browser has one. */
  readonly cache?: ResultCache;
  open(ref: FileRef): Promise<InputFile>;
  spawn<Api>(name: WorkerName): WorkerHandle<Api>;
  loadCodecs(name: CodecBuildName): Promise<CodecBuild>;
  loadModelRuntime(device: ModelDevice): Promise<ModelRuntime>;
  loadQuickJs(): Promise<WebAssembly.Module>;
  loadPython(): Promise<PythonBuild>;
  /** The packages that have a `reweave` field. Node looks for `node_modules` from the folder `near` too. */
  pluginPackages(near?: string): Promise<PackageFiles[]>;
  /** Called by a worker's entry point, to offer `api` to the thread that started it. */
  expose(api: object): void;
}
