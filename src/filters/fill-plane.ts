import { kernels } from '#kernels/arrange';
import type { VideoFormat } from '../engine/format.ts';
import { at, type Plane } from '../engine/frame.ts';
import { halfBits } from '../engine/half.ts';
import type { KernelCall } from '../engine/kernel.ts';

/** Four bytes of samples with one value. */
function patternOf({ sampleType, bytes }: VideoFormat, value: number): number {
  if (bytes === 4) return new Uint32Array(Float32Array.of(value).buffer)[0];
  return (sampleType === 'float' ? halfBits(value) : value) * (bytes === 1 ? 0x01010101 : 0x00010001);
}

/** Sets every sample of `target`, and touches nothing beside it. */
export const fillPlane = (target: Plane, format: VideoFormat, value: number): KernelCall =>
  kernels.fillRows(...at(target), target.width * format.bytes, target.height, patternOf(format, value));
