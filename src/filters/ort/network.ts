// One model file: where it runs, and what has been found out about it.
import { host } from '#host';
import type { Devices } from '../../engine/clip.ts';
import type { FileArgument } from '../../engine/params.ts';
import { isAbort, messageOf, UserError } from '../../platform/errors.ts';
import type { ModelDevice } from '../../platform/host.ts';
import { readSignature } from './onnx-file.ts';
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

let count = 0;

export class Network {
  readonly id = count++;
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly layouts: readonly Layout[];
  /** A sentence, once the GPU has failed at something that the CPU could do. */
  whyNoGpu?: string;

  constructor(file: FileArgument) {
    ({ name: this.name, bytes: this.bytes } = file);
    this.layouts = layoutsOf(file.name, readSignature(file));
  }

  /**
   * Does `work` on the GPU if one is in use, and on the CPU if not, or if that fails.
   * `pixels` is the size of a tile's result.
   */
  async somewhere<T>(devices: Devices, pixels: number, work: (place: Place) => Promise<T>): Promise<T> {
    let fault: string | undefined;
    if (!this.whyNoGpu && (await devices.gpu?.isInUse())) {
      try {
        return await work({ device: 'webgpu', workers: 1 });
      } catch (error) {
        if (isAbort(error)) throw error;
        fault = messageOf(error);
      }
    }
    const { fixed, perWeight, perPixel } = WORKER_BYTES;
    const room = (MEMORY_SHARE * host.memory) / (fixed + perWeight * this.bytes.length + perPixel * pixels);
    const result = await work({
      device: 'wasm',
      workers: Math.max(1, Math.min(devices.threadsInUse, Math.floor(room))),
    });
    if (fault) this.whyNoGpu = `On the GPU, ${fault}`;
    return result;
  }

  async run(
    { device, workers }: Place,
    task: Omit<ModelTask, 'model' | 'workers'>,
  ): Promise<{ tile: Tile; ms: number }> {
    try {
      return await POOLS[device].run({ ...task, model: this, workers });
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
