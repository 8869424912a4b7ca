import { type Clip, createClip } from '../../engine/clip.ts';
import type { Advice } from '../../engine/define-filter.ts';
import type { FrameProps } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseDeinterlace } from '../advise-deinterlace.ts';
import type { Supply } from '../passing.ts';
import type { Scan } from './geometry.ts';
import { CPU_TOOLS } from './on-cpu.ts';
import { GPU_TOOLS } from './on-gpu.ts';
import { type ResizeArguments, statedIn } from './params.ts';
import { describePictures, outputShape } from './pictures.ts';
import { type Plan, planConversion, type Tools } from './plan.ts';
import { makeScaler, type ScalerName } from './scalers.ts';

/** Beyond its mirror image, a picture has nothing to show. This also bounds the number of taps. */
const MAX_WINDOW = 3;

export function scanOf({ fieldOrder, extra }: FrameProps): Scan {
  if (fieldOrder !== 'progressive') return 'woven';
  if (extra?._Field === undefined) return 'frame';
  return extra._Field ? 'top' : 'bottom';
}

function scalersOf(name: ScalerName, args: ResizeArguments) {
  const { filter_param_a: a, filter_param_b: b, resample_filter_uv: chromaName = name } = args;
  const inherited = chromaName === name ? [a, b] : [];
  return {
    luma: makeScaler(name, a, b),
    chroma: makeScaler(
      chromaName,
      args.filter_param_a_uv ?? inherited[0],
      args.filter_param_b_uv ?? inherited[1],
      '_uv',
    ),
  };
}

function checkWindow(name: string, length: number | undefined, size: number): void {
  if (length !== undefined && length > MAX_WINDOW * size) {
    throw new UserError(`${name} must be at most ${MAX_WINDOW * size} for this picture, got ${length}.`);
  }
}

/** With `bob`, each frame is one field, and is put where it lay in its frame. Colours cannot change meanwhile. */
export function resize(name: ScalerName, args: ResizeArguments, { bob = false } = {}): Clip {
  const { clip, dither_type: dither, nominal_luminance: white } = args;
  checkWindow('src_width', args.src_width, clip.width);
  checkWindow('src_height', args.src_height, clip.height);
  const scalers = scalersOf(name, args);
  const whole = describePictures(args, clip.props);
  // Tags that suit the clip as a whole may still differ from those of single frames.
  const statesTags = [statedIn(args, '_in'), statedIn(args, '')]
    .flatMap(Object.values)
    .some((tag) => tag !== undefined);
  if (!statesTags && JSON.stringify(whole.from) === JSON.stringify(whole.to)) return clip;

  function renderWith<J extends Supply<P>, P>(tools: Tools<J, P>) {
    // Frames may differ in their tags and their scan, and each kind has its own plan.
    const plans = new Map<string, Plan<J, P>>();
    return async (n: number, job: J) => {
      const frame = await job.frame(clip, n);
      const { from, to, props } = frame.props === clip.props ? whole : describePictures(args, frame.props);
      const scan = bob ? (props.extra?._Field ? 'top bobbed' : 'bottom bobbed') : scanOf(props);
      const key = JSON.stringify([
        scan,
        ...[from, to].map(({ tags, range, chromaLocation }) => [tags, range, chromaLocation]),
      ]);
      const plan = plans.get(key) ?? planConversion(from, to, { ...scalers, dither, white, scan }, tools);
      plans.set(key, plan);
      return { planes: await plan(job, frame.planes), props };
    };
  }

  const shape = outputShape(args);
  const { src_left: left, src_top: top, src_width: width = clip.width, src_height: height = clip.height } = args;
  const diffuses = dither === 'error_diffusion' && shape.format.sampleType === 'integer';
  return createClip(
    { ...shape, timeline: clip.timeline, props: whole.props, reads: [clip], shows: { left, top, width, height } },
    renderWith(CPU_TOOLS),
    diffuses
      ? 'Error diffusion has no GPU version, though the other dithers do.'
      : { role: 'light', inputs: [clip], render: renderWith(GPU_TOOLS) },
  );
}

export function adviseResize({
  clip,
  height = clip.height,
  src_top,
  src_height = clip.height,
}: Pick<ResizeArguments, 'clip' | 'height' | 'src_top' | 'src_height'>): Advice | undefined {
  const moved = height !== clip.height || src_height !== clip.height || src_top !== 0;
  return moved
    ? adviseDeinterlace(
        clip,
        'This video is interlaced, so each field is scaled alone, which blurs it and leaves the comb lines.',
      )
    : undefined;
}
