import type { VideoFormat } from '../../../engine/format.ts';
import { type KernelCall, type KernelModule, kernelModule } from '../../../engine/kernel.ts';
import type { Band } from '../../map-planes.ts';
import { emitModule, KERNEL_NAME } from './emit.ts';
import { compileForGpu, type GpuFormula } from './expr.wgsl.ts';
import { parseExpression } from './parse.ts';

/**
 * By their bytes. No module is ever unloaded, so a formula's numbers are passed to it: a script that puts other numbers
 * in for every frame would otherwise fill the memory.
 */
const modules = new Map<string, KernelModule>();

function kernelFor(...formula: Parameters<typeof emitModule>): { module: KernelModule; constants: number[] } {
  const { bytes, constants } = emitModule(...formula);
  const key = bytes.join();
  const module = modules.get(key) ?? kernelModule(() => bytes);
  modules.set(key, module);
  return { module, constants };
}

/** Checks an expression, and gives the kernel calls that compute it. */
export function compileExpression(
  text: string,
  inputs: readonly VideoFormat[],
  output: VideoFormat,
): { onCpu: (band: Band) => KernelCall; onGpu: GpuFormula | string } {
  const terms = parseExpression(text, inputs.length);
  let kernel: ReturnType<typeof kernelFor> | undefined;
  const onCpu = ({ target, sources, top, bottom }: Band) => {
    const { module, constants } = (kernel ??= kernelFor(terms, inputs, output));
    const rows = [target, ...sources].flatMap(({ address, stride }) => [address + top * stride, stride]);
    return { module, name: KERNEL_NAME, args: [target.width, bottom - top, ...rows, ...constants] };
  };
  return { onCpu, onGpu: compileForGpu(terms) };
}
