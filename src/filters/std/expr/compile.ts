import type { VideoFormat } from '../../../engine/format.ts';
import { type KernelCall, type KernelModule, kernelModule } from '../../../engine/kernel.ts';
import type { Band } from '../../map-planes.ts';
import { emitModule, KERNEL_NAME } from './emit.ts';
import { compileForGpu, type GpuFormula } from './expr.wgsl.ts';
import { parseExpression } from './parse.ts';

/** The studio rebuilds its steps after every edit, so an expression is usually met many times. */
const modules = new Map<string, KernelModule>();

/** Checks an expression, and gives the kernel calls that compute it. */
export function compileExpression(
  text: string,
  inputs: readonly VideoFormat[],
  output: VideoFormat,
): { onCpu: (band: Band) => KernelCall; onGpu: GpuFormula | string } {
  const terms = parseExpression(text, inputs.length);
  const depths = [output, ...inputs].map(({ sampleType, bits }) => sampleType + bits);
  const key = [...depths, ...text.trim().split(/\s+/)].join();
  const module = modules.get(key) ?? kernelModule(() => emitModule(terms, inputs, output));
  modules.set(key, module);
  const onCpu = ({ target, sources, top, bottom }: Band) => {
    const rows = [target, ...sources].flatMap(({ address, stride }) => [address + top * stride, stride]);
    return { module, name: KERNEL_NAME, args: [target.width, bottom - top, ...rows] };
  };
  return { onCpu, onGpu: compileForGpu(terms) };
}
