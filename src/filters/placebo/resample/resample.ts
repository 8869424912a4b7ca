import { type Clip, createClip } from '../../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../../engine/define-filter.ts';
import type { Size } from '../../../engine/format.ts';
import type { FrameProps } from '../../../engine/props.ts';
import type { Supply } from '../../passing.ts';
import { codingOf, rangeOf } from '../../resize/coding.ts';
import { curveTable } from '../../resize/colour/convert.ts';
import { reversed } from '../../resize/colour/matrices.ts';
import { completeTags } from '../../resize/colour/space.ts';
import type { Stage } from '../../resize/depth.ts';
import { mapAxis } from '../../resize/geometry.ts';
import { bicubic } from '../../resize/index.ts';
import { CHROMA_LOCATIONS } from '../../resize/params.ts';
import { scaledSar } from '../../resize/pictures.ts';
import { axesOf } from '../../resize/plan.ts';
import { adviseResize, scanOf } from '../../resize/resize.ts';
import { retag } from '../../std/tags/retag.ts';
import { HAAS } from '../credit.ts';
import { taggedTransfer } from '../transfers.ts';
import { makeKernel } from './kernels.ts';
import { relativeLight, sigmoid, workingCurve } from './light.ts';
import { CPU_SCALING } from './on-cpu.ts';
import { GPU_SCALING } from './on-gpu.ts';
import { NUMBERED_CURVES, RESAMPLE_PARAMS } from './params.ts';
import { isStill, planPlane, type Scaling, type ScalingTools } from './plan.ts';

function scalingOf(args: Arguments<typeof RESAMPLE_PARAMS>): Scaling {
  const { clip, linearize = args.sigmoidize === true || clip.format.family === 'rgb', sigmoidize = linearize } = args;
  const transfer = NUMBERED_CURVES[args.trc] ?? taggedTransfer(clip.props.transfer);
  const curve = workingCurve(
    linearize ? relativeLight(transfer) : undefined,
    sigmoidize ? sigmoid(args.sigmoid_center, args.sigmoid_slope) : undefined,
  );
  const curves = curve && ([curveTable(curve), curveTable(reversed(curve))] as const);
  return { kernel: makeKernel(args), antiring: args.antiring, curves };
}

/** Scales each plane alone. The part that is scaled is as large as the picture, and starts at `corner`. */
function scalePlanes(clip: Clip, size: Size, corner: readonly number[], scaling: Scaling): Clip {
  const { format } = clip;
  const shape = { ...size, format };
  const window = [clip.width, clip.height].map((length, axis) => ({ start: corner[axis], length }));
  const whole = [size.width, size.height].map((length) => ({ start: 0, length }));
  const scaled = (props: FrameProps): FrameProps => ({ ...props, sar: scaledSar(props.sar, { window }, shape) });

  function stageFor<J, P>(props: FrameProps, plane: number, tools: ScalingTools<J, P>): Stage<J, P> {
    const { chromaLocation } = props;
    const from = axesOf({ ...clip, window, chromaLocation }, plane);
    const to = axesOf({ ...shape, window: whole, chromaLocation }, plane);
    const geometry = { across: mapAxis(from[0], to[0], 'frame')[0], down: mapAxis(from[1], to[1], scanOf(props)) };
    if (isStill(geometry)) return (_, source) => Promise.resolve(source);
    return planPlane(geometry, codingOf(format, rangeOf(format, props.range), 'luma'), scaling, tools);
  }

  function renderWith<J extends Supply<P>, P>(tools: ScalingTools<J, P>) {
    const plans = new Map<string, Stage<J, P>[]>();
    return async (n: number, job: J) => {
      const { planes, props } = await job.frame(clip, n);
      const key = [scanOf(props), props.chromaLocation, props.range].join();
      const stages = plans.get(key) ?? planes.slice(0, 2).map((_, plane) => stageFor(props, plane, tools));
      plans.set(key, stages);
      const made = planes.map((plane, index) => stages[Math.min(index, 1)](job, plane));
      return { planes: await Promise.all(made), props: scaled(props) };
    };
  }

  const shows = { left: corner[0], top: corner[1], width: clip.width, height: clip.height };
  const info = { ...shape, timeline: clip.timeline, props: scaled(clip.props), shows };
  return createClip(info, renderWith(CPU_SCALING), { role: 'heavy', inputs: [clip], render: renderWith(GPU_SCALING) });
}

export const resample = defineFilter({
  id: 'placebo.Resample',
  positions:
    'clip width height filter radius clamp taper blur param1 param2 sx sy antiring lut_entries cutoff sigmoidize linearize sigmoid_center sigmoid_slope trc',
  title: 'Resize (smooth lines)',
  summary: "Resizes with libplacebo's kernels. The round ones keep slanted lines free of steps, and suit enlarging.",
  group: 'Borders and size',
  keywords: ['ewa', 'jinc', 'scale'],
  credit: `${HAAS}; the round kernels and sigmoid light are Nicolas Robidoux's`,
  params: RESAMPLE_PARAMS,
  create(args) {
    const { width = args.clip.width, height = args.clip.height, sx, sy, cplace } = args;
    const scaling = scalingOf(args);
    const clip =
      cplace === undefined
        ? args.clip
        : retag(args.clip, (props) => ({ ...props, chromaLocation: CHROMA_LOCATIONS[cplace] }));
    if (width === clip.width && height === clip.height && sx === 0 && sy === 0) return clip;
    const scale = (source: Clip) => scalePlanes(source, { width, height }, [sx, sy], scaling);
    if (!scaling.curves || clip.format.family !== 'yuv') return scale(clip);
    // Only red, green and blue have a light of their own.
    const { matrix } = completeTags(clip, clip.props);
    const range_s = clip.props.range ?? 'limited';
    return bicubic({ clip: scale(bicubic({ clip, format: 'RGBS' })), format: clip.format, matrix, range_s });
  },
  advise: ({ clip, height, sy }) => adviseResize({ clip, height, src_top: sy, src_height: undefined }),
});
