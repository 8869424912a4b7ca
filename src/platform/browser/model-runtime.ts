// The package's own entry points would bundle these, and so put them in the install.
import gpuScript from '../../../node_modules/onnxruntime-web/dist/ort-wasm-simd-threaded.asyncify.mjs?url';
import gpuWasm from '../../../node_modules/onnxruntime-web/dist/ort-wasm-simd-threaded.asyncify.wasm?url';
import cpuScript from '../../../node_modules/onnxruntime-web/dist/ort-wasm-simd-threaded.mjs?url';
import cpuWasm from '../../../node_modules/onnxruntime-web/dist/ort-wasm-simd-threaded.wasm?url';
import cpuLibrary from '../../../node_modules/onnxruntime-web/dist/ort.wasm.min.mjs?url';
import gpuLibrary from '../../../node_modules/onnxruntime-web/dist/ort.webgpu.min.mjs?url';
import type { ModelDevice, ModelRuntime } from '../host.ts';
import { keepOffline } from './offline.ts';

const BUILDS = { wasm: [cpuLibrary, cpuScript, cpuWasm], webgpu: [gpuLibrary, gpuScript, gpuWasm] };

export async function loadModelRuntime(device: ModelDevice): Promise<ModelRuntime> {
  const urls = BUILDS[device].map((url) => new URL(url, import.meta.url).href);
  await keepOffline('The runtime for models', urls);
  const [libraryUrl, scriptUrl, wasmUrl] = urls;
  return { libraryUrl, scriptUrl, wasmUrl };
}
