// Runs plugins' kernels on a worker. Each module has a memory of its own, and planes are copied in and out of it.
import { alignUp, ALIGNMENT } from '../../engine/heap.ts';
import { messageOf } from '../../platform/errors.ts';
import type { PluginModule } from './wasm-module.ts';

const PAGE = 65536;
/** For the module's data and stack. The planes lie after them. */
const OWN_PAGES = 256;
const MOST_PAGES = 16384;
const MOST_INSTANCES = 8;

/** The states of a call. Whichever side leaves RUNNING first decides whether the result is copied out. */
export const [RUNNING, DELIVERING, ABANDONED] = [0, 1, 2];

/** A plane in the engine's memory. */
export interface Region {
  readonly address: number;
  readonly stride: number;
  readonly width: number;
  readonly height: number;
  readonly bytesPerSample: number;
}

export interface WasmCall extends PluginModule {
  readonly name: string;
  readonly heap: WebAssembly.Memory;
  readonly target: Region;
  readonly sources: readonly Region[];
  /** What follows the planes in the kernel's arguments. */
  readonly numbers: readonly number[];
}

interface Instance {
  readonly memory: WebAssembly.Memory;
  readonly exports: Record<string, (...args: number[]) => void>;
}

function instantiate(module: WebAssembly.Module): Instance {
  const memory = new WebAssembly.Memory({ initial: OWN_PAGES, maximum: MOST_PAGES });
  const abort = () => {
    throw new Error('it aborted');
  };
  return {
    memory,
    exports: new WebAssembly.Instance(module, { env: { memory, abort } }).exports as Instance['exports'],
  };
}

/** The same planes one after another in the module's memory, which grows to hold them. */
function layOut(memory: WebAssembly.Memory, regions: readonly Region[]): Region[] {
  let end = OWN_PAGES * PAGE + ALIGNMENT;
  const placed = regions.map((region) => {
    const own = { ...region, address: end, stride: alignUp(region.width * region.bytesPerSample) };
    end += own.stride * own.height + ALIGNMENT;
    return own;
  });
  const missing = Math.ceil((end - memory.buffer.byteLength) / PAGE);
  if (missing > 0) memory.grow(missing);
  return placed;
}

function copy(from: WebAssembly.Memory, source: Region, to: WebAssembly.Memory, target: Region): void {
  const length = source.width * source.bytesPerSample;
  const [input, output] = [from.buffer, new Uint8Array(to.buffer, target.address, target.stride * target.height)];
  for (let y = 0; y < source.height; y++) {
    output.set(new Uint8Array(input, source.address + y * source.stride, length), y * target.stride);
  }
}

export class WasmRunner {
  private readonly instances = new Map<number, Instance>();

  isReady(): boolean {
    return true;
  }

  /** Gives the message of a trap. */
  run({ id, module, name, heap, target, sources, numbers }: WasmCall, state: Int32Array): string | undefined {
    let instance = this.instances.get(id);
    // It is put back only if the call succeeds, since a trap may leave it in any state.
    this.instances.delete(id);
    try {
      const { memory, exports } = (instance ??= instantiate(module));
      const [output, ...inputs] = layOut(memory, [target, ...sources]);
      // Nothing of an earlier frame may show through where a kernel writes or reads too little.
      const last = inputs[inputs.length - 1];
      new Uint8Array(memory.buffer).fill(0, OWN_PAGES * PAGE, last.address + last.stride * last.height + ALIGNMENT);
      inputs.forEach((input, index) => copy(heap, sources[index], memory, input));
      const places = [output, ...inputs].flatMap(({ address, stride }) => [address, stride]);
      exports[name](...places, output.width, output.height, ...numbers);
      if (Atomics.compareExchange(state, 0, RUNNING, DELIVERING) === RUNNING) copy(memory, output, heap, target);
    } catch (error) {
      return messageOf(error);
    }
    this.instances.set(id, instance);
    if (this.instances.size > MOST_INSTANCES) this.instances.delete(this.instances.keys().next().value as number);
    return undefined;
  }
}
