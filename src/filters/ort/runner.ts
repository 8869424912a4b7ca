// Runs on a `model` worker: onnxruntime, on one thread or on the GPU. It is given bytes, and has no file system.
import { transfer } from 'comlink';
import type * as Ort from 'onnxruntime-web';
import { isUserError, messageOf, UserError } from '../../platform/errors.ts';
import type { ModelDevice, ModelRuntime } from '../../platform/host.ts';
import { withoutClaimedShapes } from './onnx-file.ts';
import { fromTensor, type Layout, type Tile, toTensors } from './tensors.ts';

export interface ModelFile {
  readonly id: number;
  readonly bytes: Uint8Array;
  /** How the runtime keeps pictures between layers on a GPU. */
  readonly gpuLayout: 'NHWC' | 'NCHW';
}

/** The runtime's own log would repeat each error on the console. */
const FATAL_ONLY = 4;

const OUT_OF_MEMORY = /bad_alloc|failed to allocate|out of memory|out of bounds|Aborted\(|allocation failed/i;

/** The runtime's message as the rest of a sentence about the model, without its codes and the places in its source. */
function explain(error: unknown, doing: string): Error {
  if (isUserError(error)) return error;
  const message = messageOf(error);
  if (OUT_OF_MEMORY.test(message)) return new RangeError('needs more memory than there is. Lower tilesize.');
  const [, operator] =
    /No Op registered for (\S+)|Could not find an implementation for (\w+)|(\S+?)\(-?\d+\) is not a registered/
      .exec(message)
      ?.filter(Boolean) ?? [];
  if (operator) return new UserError(`uses the operator ${operator}, which onnxruntime does not have in this form.`);
  const cause = message
    .replace(/^.*ERROR_MESSAGE: /s, '')
    .replace(/\S+\.(cc|h):\d+ (.*?\) (const )?|\w+ )/g, '')
    .replace(/\s+/g, ' ')
    .slice(0, 400)
    .replace(/[. ]*$/, '.');
  return new UserError(`${doing}: ${cause}`);
}

/** Its errors complete a sentence that starts with the model's name. After any but a UserError, it is of no more use. */
export class ModelRunner {
  private ort!: typeof Ort;
  private device!: ModelDevice;
  private readonly sessions = new Map<number, Ort.InferenceSession>();
  private gpu?: GPUDevice;
  private gpuFault?: string;

  async start({ libraryUrl, scriptUrl, wasmUrl }: ModelRuntime, device: ModelDevice): Promise<void> {
    this.ort = (await import(/* @vite-ignore */ libraryUrl)) as typeof Ort;
    this.device = device;
    const { env } = this.ort;
    env.logLevel = 'fatal';
    env.wasm.numThreads = 1;
    env.wasm.wasmPaths = { mjs: scriptUrl, wasm: wasmUrl };
    env.webgpu.powerPreference = 'high-performance';
  }

  async load({ id, bytes, gpuLayout }: ModelFile): Promise<void> {
    try {
      const provider = this.device === 'webgpu' ? ({ name: 'webgpu', preferredLayout: gpuLayout } as const) : 'wasm';
      const options = { executionProviders: [provider], logSeverityLevel: FATAL_ONLY } as const;
      this.sessions.set(id, await this.ort.InferenceSession.create(withoutClaimedShapes(bytes), options));
    } catch (error) {
      throw explain(error, 'cannot be loaded');
    }
    if (this.device === 'webgpu' && !this.gpu) await this.watchGpu();
  }

  async unload(id: number): Promise<void> {
    await this.sessions.get(id)?.release();
    this.sessions.delete(id);
  }

  async run(id: number, layout: Layout, tile: Tile): Promise<{ tile: Tile; ms: number }> {
    const began = performance.now();
    const { Tensor } = this.ort;
    const feeds = toTensors(layout, tile).map(({ data, dims }, index) => [
      layout.inputs[index].name,
      data instanceof Float32Array ? new Tensor('float32', data, dims) : new Tensor('float16', data, dims),
    ]);
    const { name, type } = layout.output;
    try {
      const session = this.sessions.get(id) as Ort.InferenceSession;
      const { data, dims } = (await session.run(Object.fromEntries(feeds), [name], { logSeverityLevel: FATAL_ONLY }))[
        name
      ];
      const { buffer, byteOffset, length } = data as Float32Array<ArrayBuffer>;
      const samples = new (type === 'fp16' ? Uint16Array : Float32Array)(buffer, byteOffset, length);
      const result = fromTensor(layout, samples, dims);
      if (!this.gpuFault) return transfer({ tile: result, ms: performance.now() - began }, [result.samples.buffer]);
    } catch (error) {
      if (!this.gpuFault) throw explain(error, `fails on a picture of ${tile.width}x${tile.height}`);
    }
    throw new Error(`fails on this GPU: ${this.gpuFault}`);
  }

  /** WebGPU would go on after an error, and deliver stale pixels. */
  private async watchGpu(): Promise<void> {
    this.gpu = (await this.ort.env.webgpu.device) as GPUDevice;
    this.gpu.addEventListener('uncapturederror', ({ error }) => (this.gpuFault ??= error.message.split('\n')[0]));
    void this.gpu.lost.then(({ message }) => (this.gpuFault ??= message || 'The device was lost.'));
  }
}
