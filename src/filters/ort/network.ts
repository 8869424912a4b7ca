// One model file: where it runs, and what has been found out about it.
import { host } from '#host';
import type { Devices } from '../../engine/clip.ts';
import type { FileArgument } from '../../engine/params.ts';
import { isAbort, messageOf, UserError } from '../../platform/errors.ts';
import type { ModelDevice } from '../../platform/host.ts';
import { Turns } from '../../platform/turns.ts';
import { readSignature } from './onnx-file.ts';
import { areAlike, type Behaviour, testPicture } from './probe.ts';
import { type Layout, layoutsOf, type Tile } from './tensors.ts';
import { type ModelTask, POOLS } from './workers.ts';

/** Where tiles are run, and how many at once. */
export interface Place {
  readonly device: ModelDevice;
  readonly workers: number;
}

/** What a worker takes: its runtime, some copies of the weights, and a few layers of 64 channels for each pixel made. */
const WORKER_BYTES = { fixed: 100e6, perWeight: 4, perPixel: 768 };
const MEMORY_SHARE = 0.5;

const GPU: Place = { device: 'webgpu', workers: 1 };

let count = 0;

/** Who asks for work to be done. */
export interface Asker {
  readonly devices: Devices;
  isWanted(): boolean;
}

export class Network {
  readonly name: string;
  readonly layouts: readonly Layout[];
  /** A picture that the model is known to take, on which a GPU is checked. */
  sample?: Pick<Behaviour, 'layout' | 'size'>;
  /** A sentence, once the GPU has failed at something that the CPU could do. */
  whyNoGpu?: string;
  private model: ModelTask['model'];
  private isGpuChecked = false;
  private readonly checks = new Turns();

  constructor(file: FileArgument) {
    this.name = file.name;
    this.model = { id: count++, bytes: file.bytes, gpuLayout: 'NHWC' };
    this.layouts = layoutsOf(file.name, readSignature(file));
  }

  /**
   * Does `work` on the GPU if one is in use, and on the CPU if not, or if that fails.
   * `pixels` is the size of a tile's result.
   */
  async somewhere<T>({ devices, isWanted }: Asker, pixels: number, work: (place: Place) => Promise<T>): Promise<T> {
    const { fixed, perWeight, perPixel } = WORKER_BYTES;
    const room = (MEMORY_SHARE * host.memory) / (fixed + perWeight * this.model.bytes.length + perPixel * pixels);
    const cpu: Place = { device: 'wasm', workers: Math.max(1, Math.min(devices.threadsInUse, Math.floor(room))) };
    let fault: string | undefined;
    if (!this.whyNoGpu && (await devices.gpu?.isInUse())) {
      try {
        await this.checks.take(1, () => this.checkGpu(cpu, isWanted));
        if (!this.whyNoGpu) return await work(GPU);
      } catch (error) {
        if (isAbort(error)) throw error;
        fault = messageOf(error);
      }
    }
    const result = await work(cpu);
    if (fault) this.whyNoGpu = `On the GPU, ${fault}`;
    return result;
  }

  /**
   * onnxruntime's shaders can be wrong without a word: in its usual, faster layout, a convolution of 9 or 15 channels
   * is. So the GPU must first give what the CPU gives.
   */
  private async checkGpu(cpu: Place, isWanted: () => boolean): Promise<void> {
    if (this.isGpuChecked || !this.sample) return;
    const { layout, size } = this.sample;
    const task = { layout, tile: () => testPicture(layout, size), rank: () => 0, isWanted };
    // A model that only the GPU can run has to be trusted.
    const truth = await this.run(cpu, task).catch((error: unknown) =>
      isAbort(error) ? Promise.reject(error) : undefined,
    );
    const isRight = async () => !truth || areAlike(truth.tile, (await this.run(GPU, task)).tile);
    if (!(await isRight())) {
      this.model = { ...this.model, id: count++, gpuLayout: 'NCHW' };
      if (!(await isRight())) this.whyNoGpu = `On the GPU, ${this.name} gives a wrong picture.`;
    }
    this.isGpuChecked = true;
  }

  async run(
    { device, workers }: Place,
    task: Omit<ModelTask, 'model' | 'workers'>,
  ): Promise<{ tile: Tile; ms: number }> {
    try {
      return await POOLS[device].run({ ...task, model: this.model, workers });
    } catch (error) {
      if (isAbort(error)) throw error;
      // The worker's own messages go on from the model's name.
      const message = messageOf(error);
      throw new UserError(
        /^[a-z]/.test(message) ? `${this.name} ${message}` : `${this.name} cannot be run. ${message}`,
      );
    }
  }
}
