import { type Clip, createClip } from '../../engine/clip.ts';
import type { Engine } from '../../engine/engine.ts';
import { planeSize } from '../../engine/format.ts';
import type { GpuPath, GpuPlane } from '../../engine/gpu-path.ts';
import { needsGpu, requireDevice } from '../../gpu/gpu.ts';
import { type ArgumentKind, gpuKernel } from '../../gpu/kernel.ts';
import { messageOf, UserError } from '../../platform/errors.ts';
import { printable } from '../errors.ts';
import type { KernelUse } from './kernel-use.ts';
import { readSource } from './plugin.ts';

const numbered = <Value>(stem: string, values: readonly Value[]): Record<string, Value> =>
  Object.fromEntries(values.map((value, index) => [`${stem}${index}`, value]));

/** An error while frames are being made would cost every step its device, so the shader is tried out alone first. */
async function checkShader(device: GPUDevice, file: string, code: string): Promise<void> {
  device.pushErrorScope('validation');
  const module = device.createShaderModule({ code });
  const pipeline = device.createComputePipelineAsync({ layout: 'auto', compute: { module } }).then(() => '', messageOf);
  const [{ messages }, failure] = await Promise.all([module.getCompilationInfo(), pipeline, device.popErrorScope()]);
  const error = messages.find(({ type }) => type === 'error');
  if (error) throw new UserError(printable(`${file}, line ${error.lineNum}: ${error.message}`));
  if (failure) throw new UserError(printable(`${file} cannot run on this GPU: ${failure}`));
}

export async function wgslClip(use: KernelUse, engine: Engine): Promise<Clip> {
  const { plugin, file, name, inputs, args, shape, chosen } = use;
  const source = await readSource(plugin.files, file);
  if (source.includes('@')) throw new UserError(`${file} cannot have attributes: its bindings are declared for it.`);
  if (!/^\w+$/.test(name)) throw new UserError(`${JSON.stringify(name)} is not the name of a WGSL function.`);
  const kinds: Record<string, ArgumentKind> = {
    result: 'output',
    plane: 'i32',
    n: 'i32',
    ...numbered(
      'clip',
      inputs.map(() => 'plane' as const),
    ),
    ...numbered(
      'arg',
      args.map(() => 'f32' as const),
    ),
  };
  const code = `${source}\nfn pixel(at: vec2i) { write_result(at, ${name}(at)); }`;
  const kernel = gpuKernel(`${plugin.name} ${name}`, kinds, code);
  await checkShader(await requireDevice(engine), file, kernel.program.code);

  const render: GpuPath['render'] = async (n, job) => {
    const frames = await Promise.all(inputs.map((clip) => job.frame(clip, n)));
    const planes = chosen.map((made, plane): GpuPlane => {
      if (!made) return frames[0].planes[plane];
      const result = job.plane(planeSize(shape, plane), shape.format);
      const sources = numbered(
        'clip',
        frames.map((frame) => frame.planes[plane]),
      );
      job.run(kernel({ result, plane, n, ...sources, ...numbered('arg', args) }));
      return result;
    });
    return { planes, props: frames[0].props };
  };
  return createClip({ ...inputs[0], ...shape }, needsGpu, { role: 'only', inputs, render });
}
