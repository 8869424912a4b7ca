import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { CodecBuild, CodecBuildName, ModelRuntime } from '../host.ts';

/** Paths count from the package's entry point. FFmpeg's UMD build is the one that Node 20 can load. */
const BUILDS: Record<CodecBuildName, { from: string; script: string; wasm: string; thread?: string }> = {
  ffmpeg: { from: '@ffmpeg/core', script: 'ffmpeg-core.js', wasm: 'ffmpeg-core.wasm' },
  'ffmpeg-threaded': {
    from: '@ffmpeg/core-mt',
    script: 'ffmpeg-core.js',
    wasm: 'ffmpeg-core.wasm',
    thread: '../esm/ffmpeg-core.worker.js',
  },
  av1: {
    from: '@libav.js/variant-av1-opus',
    script: 'libav-6.10.9.0-av1-opus.wasm.mjs',
    wasm: 'libav-6.10.9.0-av1-opus.wasm.wasm',
  },
};

export async function loadCodecs(name: CodecBuildName): Promise<CodecBuild> {
  const { from, script, wasm, thread } = BUILDS[name];
  const entry = pathToFileURL(createRequire(import.meta.url).resolve(from));
  return {
    module: await WebAssembly.compile(await readFile(new URL(wasm, entry))),
    scriptUrl: new URL(script, entry).href,
    threadUrl: thread && new URL(thread, entry).href,
  };
}

/** Node has no WebGPU, so there is one build. */
export async function loadModelRuntime(): Promise<ModelRuntime> {
  const entry = pathToFileURL(createRequire(import.meta.url).resolve('onnxruntime-web'));
  const beside = (name: string) => new URL(name, entry).href;
  return {
    libraryUrl: beside('ort.node.min.mjs'),
    scriptUrl: beside('ort-wasm-simd-threaded.mjs'),
    wasmUrl: beside('ort-wasm-simd-threaded.wasm'),
  };
}
