import { kernels } from '#kernels/arrange';
import type { VideoFormat } from '../engine/format.ts';
import { at, type Plane } from '../engine/frame.ts';
import type { KernelCall } from '../engine/kernel.ts';

const HALF_MANTISSA = 1024;
const HALF_LOWEST_EXPONENT = -14;

function halfBits(value: number): number {
  const size = Math.abs(value);
  const exponent = Math.max(Math.floor(Math.log2(size)), HALF_LOWEST_EXPONENT);
  const bits = (exponent - HALF_LOWEST_EXPONENT) * HALF_MANTISSA + Math.round((size / 2 ** exponent) * HALF_MANTISSA);
  return value < 0 ? bits | 0x8000 : bits;
}

/** Four bytes of samples with one value. */
function patternOf({ sampleType, bytes }: VideoFormat, value: number): number {
  if (bytes === 4) return new Uint32Array(Float32Array.of(value).buffer)[0];
  return (sampleType === 'float' ? halfBits(value) : value) * (bytes === 1 ? 0x01010101 : 0x00010001);
}

/** Sets every sample of `target`, and touches nothing beside it. */
export const fillPlane = (target: Plane, format: VideoFormat, value: number): KernelCall =>
  kernels.fillRows(...at(target), target.width * format.bytes, target.height, patternOf(format, value));
