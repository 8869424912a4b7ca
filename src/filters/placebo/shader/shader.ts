import { type Clip, createClip } from '../../../engine/clip.ts';
import { type Advice, defineFilter } from '../../../engine/define-filter.ts';
import { replaceFormat } from '../../../engine/format.ts';
import type { GpuPath } from '../../../engine/gpu-path.ts';
import type { FrameProps } from '../../../engine/props.ts';
import { multiply, rational, toNumber } from '../../../engine/rational.ts';
import { needsGpu, requireDevice } from '../../../gpu/gpu.ts';
import { Program } from '../../../gpu/shader/program.ts';
import { parseChoices } from '../../../gpu/shader/settings.ts';
import { adviseProgressive } from '../../advise-deinterlace.ts';
import { rangeOf } from '../../resize/coding.ts';
import { completeTags, guessMatrix } from '../../resize/colour/space.ts';
import { bicubic } from '../../resize/index.ts';
import { HAAS } from '../credit.ts';
import { makeKernel } from '../resample/kernels.ts';
import { relativeLight, sigmoid } from '../resample/light.ts';
import { NUMBERED_CURVES } from '../resample/params.ts';
import { taggedTransfer } from '../transfers.ts';
import { LOCATIONS, SHADER_PARAMS, type ShaderArguments, SYSTEMS } from './params.ts';
import { planRoute } from './route.ts';
import { readShader } from './source.ts';
import { planStops } from './stops.ts';
import { bestScale, scaledSize } from './suggest.ts';

function plan(args: ShaderArguments) {
  const { clip, linearize, sigmoidize } = args;
  const code = readShader(args);
  const scaled = scaledSize(clip, args.scale);
  const target = { width: args.width ?? scaled.width, height: args.height ?? scaled.height };
  const light = relativeLight(NUMBERED_CURVES[args.trc] ?? taggedTransfer(clip.props.transfer));
  const location = LOCATIONS[args.chroma_loc][1] ?? clip.props.chromaLocation;
  const chosen = parseChoices(args.shader_param ?? '', code.settings);
  const { stops, skipped } = planStops(clip, code, {
    target,
    location,
    linearize,
    sigmoidize,
    transfer: light,
    chosen,
  });
  return { code, target, light, stops, skipped };
}

function make(args: ShaderArguments): { result: Clip; program: Program } {
  const { clip, format } = args;
  const { target, light, stops } = plan(args);
  // A result that is converted further is rounded only then.
  const depth = format ? ({ sampleType: 'float', bits: 32 } as const) : ({ sampleType: 'integer', bits: 16 } as const);
  const shape = { ...target, format: replaceFormat(clip.format, { ...depth, subW: 0, subH: 0 }) };
  const tags = completeTags(clip, { ...clip.props, ...SYSTEMS[args.matrix][1] });
  const stretch = rational(clip.width * target.height, clip.height * target.width);
  // An untagged picture that changes between SD and HD gets a tag, or players would guess differently afterwards.
  const retag = clip.format.family === 'yuv' && (args.matrix !== 0 || guessMatrix(clip) !== guessMatrix(shape));
  const propsOf = (props: FrameProps) => ({
    ...props,
    sar: multiply(props.sar, stretch),
    ...(retag && { matrix: tags.matrix }),
  });

  const program = new Program([...stops.values()]);
  const render: GpuPath['render'] = async (n, job) => {
    const frame = await job.frame(clip, n);
    const runStop = await program.start(job, { frame: n, seconds: toNumber(clip.timeline.time(n)) });
    let { planes } = frame;
    for (const leg of legs) planes = await leg(planes, job, runStop);
    return { planes, props: propsOf(frame.props) };
  };
  const shaded = createClip({ ...shape, timeline: clip.timeline, props: propsOf(clip.props) }, needsGpu, {
    role: 'only',
    inputs: [clip],
    render,
  });
  const legs = planRoute({
    stops,
    program,
    from: clip.format,
    to: shape.format,
    range: rangeOf(clip.format, clip.props.range),
    tags,
    light,
    sigmoid: sigmoid(args.sigmoid_center, args.sigmoid_slope),
    scaling: { kernel: makeKernel(args), antiring: args.antiring },
  });
  return { result: format ? bicubic({ clip: shaded, format, dither_type: 'ordered' }) : shaded, program };
}

/** A shader that changes nothing looks like one that does not work. */
function adviseIdle(args: ShaderArguments): Advice | undefined {
  const { code, target, stops, skipped } = plan(args);
  if ([...stops.values()].some(({ given, result }) => result !== given)) return undefined;
  const scale = bestScale(args.clip, code);
  const [pass, reason] = [...skipped].at(-1) ?? [];
  const unreached = code.passes.find(({ hooks }) => !hooks.some((point) => stops.has(point)));
  const helps = scale && (scale > 1 ? target.width <= args.clip.width : target.width >= args.clip.width);
  const cause = helps
    ? `It runs only when the picture is made ${scale > 1 ? 'larger' : 'smaller'}: try a scale of ${scale}.`
    : pass
      ? `The pass at line ${pass.place.line} is left out, because ${reason}.`
      : unreached
        ? `It works on ${unreached.hooks.join(' and ')}, which this picture never passes through.`
        : 'Its passes only save textures, for another shader to use.';
  return { message: `This shader changes nothing here. ${cause}` };
}

export const shader = defineFilter({
  id: 'placebo.Shader',
  positions:
    'clip shader width height chroma_loc matrix trc filter radius clamp taper blur param1 param2 antiring lut_entries cutoff sigmoidize linearize sigmoid_center sigmoid_slope shader_s',
  title: 'Run an mpv shader',
  summary: 'Runs a shader made for the mpv player, such as Anime4K, FSRCNNX or ArtCNN, on the graphics card.',
  group: 'Borders and size',
  keywords: ['anime4k', 'fsrcnnx', 'ravu', 'glsl'],
  credit: HAAS,
  params: SHADER_PARAMS,
  create: (args) => make(args).result,
  async analyse(args, context) {
    const { result, program } = make(args);
    await program.prepare(await requireDevice(context.engine), context);
    return result;
  },
  advise: (args) => adviseIdle(args) ?? adviseProgressive(args),
});
