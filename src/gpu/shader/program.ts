// Runs the planned passes of a shader on frames.
import type { GpuJob, GpuPlane } from '../../engine/gpu-path.ts';
import type { AnalysisContext } from '../../engine/measurement.ts';
import { cover, joinPlanes, type Levels, splitChannels } from './channels.ts';
import type { Draw, Image, Moment, Uniform } from './draw.ts';
import { compile, type Compiled, formatOf, lookupsOn, samplerOn } from './pipelines.ts';
import type { Stop } from './planner.ts';

type Ready = Compiled & { readonly numbers: GPUBuffer };

/** Takes a frame's planes through a hook point. Call it for each stop in turn. */
export type RunStop = (stop: Stop, planes: readonly GpuPlane[], levels: Levels) => readonly GpuPlane[];

const BLOCK_ALIGNMENT = 16;
/** Most changes to a step compile nothing, and should not flash a progress bar. */
const QUIET_MS = 300;

function numbersOf(uniforms: readonly Uniform[], moment: Moment): ArrayBuffer {
  const words = uniforms.flatMap(({ type, value }) =>
    (typeof value === 'function' ? [value(moment)] : value).map((each) => [type, each] as const),
  );
  const bytes = new ArrayBuffer(Math.ceil((4 * words.length) / BLOCK_ALIGNMENT) * BLOCK_ALIGNMENT);
  const [floats, integers] = [new Float32Array(bytes), new Int32Array(bytes)];
  words.forEach(([type, value], index) => ((type.endsWith('int') ? integers : floats)[index] = value));
  return bytes;
}

/** Lends a frame's textures, and takes each back after its last reader, as a network makes hundreds. */
function texturesFor(job: GpuJob) {
  const held = new Map<Image, GPUTexture>();
  const spare: GPUTexture[] = [];
  return {
    of: (image: Image) => held.get(image) as GPUTexture,
    take(image: Image): GPUTexture {
      const format = formatOf(job.device, image);
      const index = spare.findIndex(
        (each) => each.format === format && each.width === image.width && each.height === image.height,
      );
      const texture = index < 0 ? job.texture(image, format) : spare.splice(index, 1)[0];
      held.set(image, texture);
      return texture;
    },
    release(isDone: (image: Image) => boolean): void {
      for (const [image, texture] of held) if (isDone(image) && held.delete(image)) spare.push(texture);
    },
  };
}

function record(
  encoder: GPUCommandEncoder,
  device: GPUDevice,
  draw: Draw,
  ready: Ready,
  textureOf: (image: Image) => GPUTexture,
): void {
  const { inputs, groups } = draw;
  const target = textureOf(draw.output);
  const sampled = inputs.flatMap((input) =>
    'samples' in input ? lookupsOn(device)(input) : [textureOf(input).createView(), samplerOn(device)],
  );
  const entries = [{ buffer: ready.numbers }, groups && target.createView(), ...sampled].flatMap((resource, binding) =>
    resource ? [{ binding, resource }] : [],
  );
  const group = device.createBindGroup({ layout: ready.layout, entries });
  if (!groups) return cover(encoder, target, ready.pipeline as GPURenderPipeline, group);
  // A compute pass need not write every pixel, and must not show what an earlier frame left there.
  encoder
    .beginRenderPass({ colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }] })
    .end();
  const pass = encoder.beginComputePass();
  pass.setPipeline(ready.pipeline as GPUComputePipeline);
  pass.setBindGroup(0, group);
  pass.dispatchWorkgroups(groups.width, groups.height);
  pass.end();
}

export class Program {
  private readonly draws: readonly Draw[];
  /** The draw or the stop that reads an image last. */
  private readonly lastReaders = new Map<object, Draw | Stop>();
  private readonly prepared = new WeakMap<GPUDevice, Promise<Map<Draw, Ready>>>();

  constructor(stops: readonly Stop[]) {
    this.draws = stops.flatMap(({ draws }) => draws);
    for (const stop of stops) {
      for (const draw of stop.draws) for (const input of draw.inputs) this.lastReaders.set(input, draw);
      if (stop.result !== stop.given) this.lastReaders.set(stop.result.image, stop);
    }
  }

  /** Whether a stop needs the picture, or has anything to do. */
  uses({ given, draws }: Stop): boolean {
    return draws.length > 0 || this.lastReaders.has(given.image);
  }

  /** Compiles every pass, or throws a UserError that gives a line of the user's file. */
  prepare(device: GPUDevice, context?: Omit<AnalysisContext, 'engine'>): Promise<Map<Draw, Ready>> {
    const prepared = this.prepared.get(device) ?? this.compileAll(device, context);
    this.prepared.set(device, prepared);
    return prepared;
  }

  async start(job: GpuJob, moment: Moment): Promise<RunStop> {
    const { device } = job;
    const prepared = await this.prepare(device);
    const textures = texturesFor(job);
    const releaseAfter = (reader: Draw | Stop) =>
      textures.release((image) => (this.lastReaders.get(image) ?? reader) === reader);

    return (stop, planes, levels) => {
      const { given, draws, result } = stop;
      if (this.lastReaders.has(given.image)) joinPlanes(job, textures.take(given.image), planes, levels);
      // One submission for each pass, since a driver resets a GPU that stays on one for seconds.
      for (const draw of draws) {
        const ready = prepared.get(draw) as Ready;
        textures.take(draw.output);
        job.submit((encoder) => {
          device.queue.writeBuffer(ready.numbers, 0, numbersOf(draw.uniforms, moment));
          record(encoder, device, draw, ready, textures.of);
        });
        releaseAfter(draw);
      }
      if (result === given) return planes;
      const replaced = splitChannels(job, textures.of(result.image), levels);
      releaseAfter(stop);
      return replaced;
    };
  }

  private async compileAll(device: GPUDevice, context?: Omit<AnalysisContext, 'engine'>): Promise<Map<Draw, Ready>> {
    const prepared = new Map<Draw, Ready>();
    const quietUntil = performance.now() + QUIET_MS;
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    for (const draw of this.draws) {
      context?.signal?.throwIfAborted();
      if (performance.now() > quietUntil) context?.onProgress?.(prepared.size / this.draws.length);
      const size = numbersOf(draw.uniforms, { frame: 0, seconds: 0 }).byteLength;
      prepared.set(draw, { ...(await compile(device, draw)), numbers: device.createBuffer({ size, usage }) });
    }
    return prepared;
  }
}
