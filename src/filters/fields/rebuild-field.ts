// What NNEDI3, EEDI3 and SangNom share: each keeps one field, and makes the other from it alone.
import { type Clip, createClip, type Job, type Render } from '../../engine/clip.ts';
import { planeSize } from '../../engine/format.ts';
import { fieldOf, type Frame, type Plane, windowOf } from '../../engine/frame.ts';
import type { GpuJob, GpuPath, GpuPlane } from '../../engine/gpu-path.ts';
import { selectPlanes } from '../../engine/params.ts';
import type { FrameProps } from '../../engine/props.ts';
import { multiply, rational } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { copyPlane } from '../copy-plane.ts';
import { copyOnGpu } from '../copy-plane.wgsl.ts';
import type { Supply } from '../passing.ts';
import { asFrame } from '../std/tags/retag.ts';
import { fieldPosition, fieldTimeline, keptParity } from './field-param.ts';

export const DOUBLE_HEIGHT = {
  label: 'Double the height',
  advanced: true,
  doc: 'Keeps every row, and makes a new one between each two. field then says which rows the input becomes.',
} as const;

export interface FieldOptions {
  readonly clip: Clip;
  readonly field: number;
  readonly dh: boolean;
  readonly planes?: readonly number[];
  /** Further clips that `complete` reads. */
  readonly guides?: readonly (Clip | undefined)[];
}

/** An output frame in which only the rows of one parity are filled. */
export interface HalfFrame {
  readonly job: Job;
  readonly n: number;
  /** The input frame's number. */
  readonly index: number;
  /** The parity of the filled rows. */
  readonly kept: number;
  /** The planes to complete, each at least two rows high. */
  readonly targets: readonly { readonly target: Plane; readonly plane: number }[];
}

/** Makes all of `target` on the GPU. Its rows of parity `kept` are those of `source`, or with `dh` all of `source`. */
export type GpuRebuilder = (job: GpuJob, target: GpuPlane, source: GpuPlane, kept: number) => Promise<void>;

/** Copies as many rows of `source` as fit into one field of `target`. */
function copyToField(target: Plane, parity: number, source: Plane) {
  const field = fieldOf(target, parity);
  return copyPlane(field, windowOf(source, 0, 0, field));
}

/** Twice the rows halve a pixel's height. */
const rebuiltProps = (props: FrameProps, dh: boolean): FrameProps =>
  dh
    ? { ...asFrame(props, 'progressive'), sar: multiply(props.sar, rational(2)) }
    : { ...props, fieldOrder: 'progressive' };

/** The parity of the rows that a whole input frame becomes. A separated field goes back to where it was. */
function doubledParity(field: number, clip: Clip, frame: Pick<Frame, 'props'>): number {
  const top = frame.props.extra?._Field;
  return field < 0 && top !== undefined ? 1 - Number(top) : keptParity(field, clip, frame, false);
}

export function rebuildField(
  { clip, field, dh, planes, guides = [] }: FieldOptions,
  complete: (frame: HalfFrame) => Promise<unknown>,
  onGpu?: GpuRebuilder,
): Clip {
  if (dh && field > 1) throw new UserError(`field must be 0 or 1, or follow the file, when dh is on, got ${field}.`);
  const chosen = selectPlanes(clip.format, planes);
  const mode = dh ? Math.max(field, -1) : field;
  const height = dh ? 2 * clip.height : clip.height;
  const output = { ...clip, height, timeline: fieldTimeline(clip, mode), props: rebuiltProps(clip.props, dh) };

  async function gather<P>(n: number, job: Supply<P>) {
    const { index, second } = fieldPosition(mode, n);
    const frame = await job.frame(clip, index);
    const kept = dh ? doubledParity(mode, clip, frame) : keptParity(mode, clip, frame, second);
    return { index, frame, kept };
  }
  const isUntouched = (plane: number) => planeSize(output, plane).height === 1 || (!dh && !chosen[plane]);

  const render: Render = async (n, job) => {
    const { index, frame, kept } = await gather(n, job);
    const targets: HalfFrame['targets'][number][] = [];
    const copies: ReturnType<typeof copyPlane>[] = [];
    const made = frame.planes.map((source, plane) => {
      if (isUntouched(plane)) return source;
      const target = job.plane(planeSize(output, plane), source.bytesPerSample);
      copies.push(copyToField(target, kept, dh ? source : fieldOf(source, kept)));
      if (chosen[plane]) targets.push({ target, plane });
      else copies.push(copyToField(target, 1 - kept, source));
      return target;
    });
    await job.run(copies);
    await complete({ job, n, index, kept, targets });
    return { planes: made, props: rebuiltProps(frame.props, dh) };
  };

  const gpu: GpuPath | undefined = onGpu && {
    role: 'heavy',
    inputs: [clip],
    async render(n, job) {
      const { frame, kept } = await gather(n, job);
      const made = frame.planes.map(async (source, plane) => {
        if (isUntouched(plane)) return source;
        if (!chosen[plane]) return copyOnGpu(job, source, planeSize(output, plane), { rowRepeats: 2 });
        const target = job.plane(planeSize(output, plane), clip.format);
        await onGpu(job, target, source, kept);
        return target;
      });
      return { planes: await Promise.all(made), props: rebuiltProps(frame.props, dh) };
    },
  };
  // Rows that become the top field end up a quarter of an input row above their place, and the others as far below.
  const top = dh && mode >= 0 ? mode / 2 - 0.25 : 0;
  const shows = { left: 0, top, width: clip.width, height: clip.height };
  return createClip({ ...output, reads: [clip, ...guides], shows }, render, gpu);
}
