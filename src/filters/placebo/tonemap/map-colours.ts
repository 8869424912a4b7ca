import { kernels } from '#kernels/tonemap';
import { type Clip, deriveClip, type Job } from '../../../engine/clip.ts';
import type { Shape, VideoFormat } from '../../../engine/format.ts';
import { at, type Plane } from '../../../engine/frame.ts';
import type { GpuJob, GpuPlane } from '../../../engine/gpu-path.ts';
import { type Table, table } from '../../../engine/kernel.ts';
import type { ValueReader } from '../../../engine/measurement.ts';
import type { FrameProps } from '../../../engine/props.ts';
import type { Supply } from '../../passing.ts';
import { FLOATS } from '../../resize/coding.ts';
import { IDENTITY, inverse, type Matrix } from '../../resize/colour/matrix3.ts';
import { onSamples } from '../../resize/colour/mixer.ts';
import { type ColourTags, linearMatrix } from '../../resize/colour/space.ts';
import { CPU_TOOLS } from '../../resize/on-cpu.ts';
import { depthOf, GPU_TOOLS } from '../../resize/on-gpu.ts';
import type { Tools } from '../../resize/plan.ts';
import { scanOf } from '../../resize/resize.ts';
import type { PerFrame } from './brightness.ts';
import { mapPixels } from './map-colours.wgsl.ts';
import type { Mapping } from './mapping.ts';
import { planSide, type Side } from './planes.ts';

const STRIP_BYTES = 8 * 1024;
const VALUES = [FLOATS, FLOATS];

interface Plan<J, P> {
  readonly input: Side<J, P>;
  readonly output: Side<J, P>;
  /** The matrices into RGB, between gamuts and out of RGB, and then the weights of luma. */
  readonly settings: Table;
}

/** The CPU's or the GPU's. */
interface Mapper<J, P> {
  readonly tools: Tools<J, P>;
  /** See `planSide`. */
  readonly halves: boolean;
  map(job: J, sources: readonly P[], plan: Plan<J, P>, mapping: Mapping, tone: Table): Promise<P[]>;
}

const ON_CPU: Mapper<Job, Plane> = {
  tools: CPU_TOOLS,
  halves: true,
  async map(job, [a, b, c], { input, output, settings }, mapping, tone) {
    const [first, others] = output.codings;
    const [x, y, z] = output.sizes.map((size) => job.plane(size, first.bytes));
    const address = (curve?: Table) => (curve ? job.address(curve) : 0);
    const planes = [...at(x), ...at(y), ...at(z), ...at(a), ...at(b), ...at(c), a.width] as const;
    const how = [input.layout, output.layout, first.peak, others.peak, address(settings), mapping.gamutMode] as const;
    const before = [address(mapping.decode), address(mapping.sourceGain), address(tone)] as const;
    const after = [address(mapping.paleness), address(mapping.targetGain), address(mapping.encode)] as const;
    await job.rows(a.height, (top, bottom) => {
      const scratch = job.scratch(STRIP_BYTES + 3 * FLOATS.bytes * (a.width + 64));
      return kernels.mapColours(...planes, top, bottom, scratch, ...how, ...before, ...after);
    });
    return [x, y, z];
  },
};

const ON_GPU: Mapper<GpuJob, GpuPlane> = {
  tools: GPU_TOOLS,
  halves: false,
  async map(job, [a, b, c], { output, settings }, mapping, tone) {
    const { decode, sourceGain, paleness, gamutMode, targetGain, encode } = mapping;
    const [x, y, z] = output.sizes.map((size, plane) => job.plane(size, depthOf(output.codings[Math.min(plane, 1)])));
    // Something must be bound for a gain that is not used.
    const gains = { sourceGain: sourceGain ?? paleness, targetGain: targetGain ?? paleness };
    const uses = { hasSourceGain: Boolean(sourceGain), hasTargetGain: Boolean(targetGain), gamutMode };
    job.run(mapPixels({ x, y, z, a, b, c, settings, decode, tone, paleness, encode, ...gains, ...uses }));
    return [x, y, z];
  },
};

const matrixOf = (shape: Shape, tags: ColourTags): Matrix =>
  shape.format.family === 'rgb' ? IDENTITY : linearMatrix(shape, tags);

/** A clip's colours, whose `tags` are complete. It is RGB, or YUV by a plain matrix. */
interface Source {
  readonly clip: Clip;
  readonly tags: ColourTags;
}

/** Maps a source to `format` and the `changed` properties, with each frame's own tone curve. */
export function mapColours(
  { clip, tags }: Source,
  format: VideoFormat,
  changed: Partial<FrameProps> & ColourTags,
  mapping: Mapping,
  tones: PerFrame<Table>,
): Clip {
  const shape = { ...clip, format };

  function planFor<J, P>(props: FrameProps, { tools, halves }: Mapper<J, P>): Plan<J, P> {
    const input = planSide('in', clip, props, tools, halves);
    const output = planSide('out', shape, { ...props, ...changed }, tools, halves);
    const rows = [
      ...onSamples(inverse(matrixOf(clip, tags)), input.codings, VALUES),
      ...onSamples(mapping.gamut, VALUES, VALUES),
      ...onSamples(matrixOf(shape, changed), VALUES, output.codings),
    ];
    return { input, output, settings: table(() => Float32Array.of(...rows.flat(), ...mapping.lumas)) };
  }

  function renderWith<J extends Supply<P> & ValueReader, P>(mapper: Mapper<J, P>) {
    const plans = new Map<string, Plan<J, P>>();
    return async (n: number, job: J) => {
      await tones.catchUp?.(job, n);
      const [tone, { planes, props }] = await Promise.all([tones.get(job, n), job.frame(clip, n)]);
      const key = [scanOf(props), props.chromaLocation, props.range].join();
      const plan = plans.get(key) ?? planFor(props, mapper);
      plans.set(key, plan);
      const mapped = await mapper.map(job, await plan.input.convert(job, planes), plan, mapping, tone);
      return { planes: await plan.output.convert(job, mapped.slice(0, format.numPlanes)), props };
    };
  }

  const gpu = { role: 'heavy', inputs: [clip], render: renderWith(ON_GPU) } as const;
  return deriveClip(clip, { format, props: changed, reads: [clip, ...tones.inputs] }, renderWith(ON_CPU), gpu);
}
