import { Counted } from '../engine/counted.ts';
import type { Size } from '../engine/format.ts';

type Resource = GPUTexture | GPUBuffer;

/** A texture or a buffer, on loan from the pool. */
export class Loan<T extends Resource> extends Counted {
  constructor(
    readonly resource: T,
    readonly size: number,
    protected readonly free: () => void,
  ) {
    super();
  }
}

interface Spare {
  readonly key: string;
  readonly resource: Resource;
  readonly size: number;
}

const SPARE_BYTES = 256 * 2 ** 20;
const MOST_SPARES = 256;
/** Buffers come in multiples of this, so that similar requests find a spare one. */
const BUFFER_STEP = 2 ** 16;

/** For plain formats such as `rgba16float`, whose names give their channels and depth. */
function texelBytes(format: GPUTextureFormat): number {
  const [, channels = 'rgba', bits = 8] = /^([rgba]+)(8|16|32)/.exec(format) ?? [];
  return (channels.length * Number(bits)) / 8;
}

function usageOf(format: GPUTextureFormat): number {
  const { TEXTURE_BINDING, STORAGE_BINDING, RENDER_ATTACHMENT, COPY_SRC, COPY_DST } = GPUTextureUsage;
  const storable = /^(r32|rg32|rgba)/.test(format) && !format.endsWith('srgb');
  return TEXTURE_BINDING | COPY_SRC | COPY_DST | (storable ? STORAGE_BINDING | RENDER_ATTACHMENT : 0);
}

/**
 * A device's textures and buffers. The device runs commands in order, so one can be lent again as soon as its last
 * use is queued, and a long export keeps going round the same few.
 */
export class DeviceMemory {
  /** Bytes on loan, and the most that the device has held at once. */
  used = 0;
  peak = 0;
  /** Oldest first. */
  private readonly spares: Spare[] = [];
  private spareBytes = 0;

  /** `flush` must submit every command that was recorded. */
  constructor(
    private readonly device: GPUDevice,
    private readonly flush: () => void,
  ) {}

  texture({ width, height }: Size, format: GPUTextureFormat): Loan<GPUTexture> {
    return this.lend(`${width}x${height} ${format}`, width * height * texelBytes(format), () =>
      this.device.createTexture({ size: [width, height], format, usage: usageOf(format) }),
    );
  }

  buffer(bytes: number, purpose: 'storage' | 'reading' = 'storage'): Loan<GPUBuffer> {
    const { STORAGE, MAP_READ, COPY_SRC, COPY_DST } = GPUBufferUsage;
    const size = Math.max(Math.ceil(bytes / BUFFER_STEP), 1) * BUFFER_STEP;
    const usage = COPY_DST | (purpose === 'storage' ? STORAGE | COPY_SRC : MAP_READ);
    return this.lend(`${size} ${purpose}`, size, () => this.device.createBuffer({ size, usage }));
  }

  private lend<T extends Resource>(key: string, size: number, create: () => T): Loan<T> {
    const index = this.spares.findLastIndex((spare) => spare.key === key);
    const resource = index < 0 ? create() : (this.take(index) as T);
    this.used += size;
    this.peak = Math.max(this.peak, this.used + this.spareBytes);
    return new Loan(resource, size, () => this.giveBack({ key, resource, size }));
  }

  private take(index: number): Resource {
    const [{ resource, size }] = this.spares.splice(index, 1);
    this.spareBytes -= size;
    return resource;
  }

  private giveBack(spare: Spare): void {
    this.used -= spare.size;
    this.spareBytes += spare.size;
    this.spares.push(spare);
    while (this.spareBytes > SPARE_BYTES || this.spares.length > MOST_SPARES) {
      this.flush();
      this.take(0).destroy();
    }
  }
}
