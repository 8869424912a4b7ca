import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import type { Engine } from '../../engine/engine.ts';
import { planeSize } from '../../engine/format.ts';
import type { Plane } from '../../engine/frame.ts';
import { cancelled } from '../../engine/pool.ts';
import { suggestion } from '../../engine/suggest.ts';
import { UserError } from '../../platform/errors.ts';
import { printable } from '../errors.ts';
import { TIME_LIMIT_SECONDS } from '../limits.ts';
import type { KernelUse } from './kernel-use.ts';
import { pluginModule } from './wasm-module.ts';
import { runKernel, TIMED_OUT, kernelTurns } from './wasm-pool.ts';
import type { Region } from './wasm-runner.ts';

const regionOf = ({ address, stride, width, height, bytesPerSample }: Plane): Region => ({
  address,
  stride,
  width,
  height,
  bytesPerSample,
});

export async function wasmClip(use: KernelUse, engine: Engine, limit = TIME_LIMIT_SECONDS): Promise<Clip> {
  const { plugin, file, name, inputs, args, shape, chosen } = use;
  const compiled = await pluginModule(plugin, file);
  const functions = WebAssembly.Module.exports(compiled.module).flatMap((each) =>
    each.kind === 'function' ? each.name : [],
  );
  if (!functions.includes(name))
    throw new UserError(`${file} exports no function "${name}"${suggestion(name, functions)}`);
  // Large planes get longer.
  const seconds = limit * Math.ceil((shape.width * shape.height) / 1e6);
  const subject = `The kernel ${name} of ${plugin.name}`;
  let lastHang: UserError | undefined;

  function make(job: Job, n: number, index: number, target: Plane, sources: Plane[]): Promise<void> {
    const known = lastHang;
    return kernelTurns.take(engine.threadsInUse, async () => {
      if (!job.isWanted()) throw cancelled();
      // Planes that waited behind an endless loop fail with it, instead of each taking as long again.
      if (lastHang !== known) throw lastHang;
      const planes = { heap: job.heap.memory, target: regionOf(target), sources: sources.map(regionOf) };
      const numbers = [sources[0].width, sources[0].height, index, n, ...args];
      const outcome = await runKernel({ ...compiled, name, ...planes, numbers }, seconds);
      if (outcome === TIMED_OUT) {
        throw (lastHang = new UserError(`${subject} was stopped after running for ${seconds} seconds on frame ${n}.`));
      }
      if (outcome !== undefined) throw new UserError(`${subject} failed on frame ${n} (${printable(outcome)}).`);
    });
  }

  return deriveClip(inputs[0], { ...shape, reads: inputs }, async (n, job) => {
    const frames = await Promise.all(inputs.map((clip) => job.frame(clip, n)));
    const planes = chosen.map((made, index) =>
      made ? job.plane(planeSize(shape, index), shape.format.bytes) : frames[0].planes[index],
    );
    const sourcesOf = (index: number) => frames.map((frame) => frame.planes[index]);
    const runs = planes.flatMap((target, index) =>
      chosen[index] ? make(job, n, index, target, sourcesOf(index)) : [],
    );
    // The planes are released when this returns, so no worker may still be writing to one.
    await Promise.allSettled(runs);
    await Promise.all(runs);
    return { planes, props: frames[0].props };
  });
}
