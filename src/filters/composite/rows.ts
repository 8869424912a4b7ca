// A picture and its working rows, as wasm/composite/rows.ts reads them.
import type { Job } from '../../engine/clip.ts';
import { at, type Frame } from '../../engine/frame.ts';
import { floatsAt } from '../../engine/measurement.ts';

const MARGIN = 32;
const WORKING_ROWS = 18;

/** A copy in the shared memory, which lasts as long as the job. */
export function stored(job: Job, values: Float32Array | Uint32Array): number {
  const address = job.scratch(values.byteLength);
  job.heap.bytes(address, values.byteLength).set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  return address;
}

export interface Layout {
  /** The carrier's cycles for each pixel. */
  readonly frequency: number;
  /** Whether a row of chroma was made from rows of one field. */
  readonly byFields: boolean;
}

/** The address of a YUV frame's description. Kernels that run at the same time each need their own. */
export function described(
  job: Job,
  { planes, format, width, height }: Frame,
  { frequency, byFields }: Layout,
  chromaBits = format.bits,
): number {
  const length = 16 * Math.ceil(width / 16) + 2 * MARGIN;
  const count = WORKING_ROWS * (length + MARGIN) + MARGIN;
  const address = job.scratch(4 * count);
  const rows = floatsAt(job, address, count).fill(0);
  for (let x = 0; x < length; x++) {
    const angle = 2 * Math.PI * frequency * (x - MARGIN);
    rows[MARGIN + x] = Math.cos(angle);
    rows[2 * MARGIN + length + x] = Math.sin(angle);
  }
  const sizes = [width, height, format.bits, chromaBits, format.subW, format.subH];
  return stored(job, Uint32Array.of(...planes.flatMap(at), ...sizes, Number(byFields), address, 4 * length));
}

/** A filter whose taps are `spacing` samples apart, and reach up to `reach` samples each way. */
export function tapsOf(reach: number, weight: (offset: number) => number, spacing = 1): Float32Array {
  const side = Math.min(Math.round(reach / spacing), Math.floor(MARGIN / spacing));
  const weights = Array.from({ length: 2 * side + 1 }, (_, index) => weight((index - side) * spacing));
  return Float32Array.of(weights.length, spacing, ...weights);
}
