// AviSynth's own functions for the size, the format and the colours of pictures.
import { FORMATS, type FormatFields, peakOf, replaceFormat } from '../../engine/format.ts';
import { codingOf, rangeOf } from '../../filters/resize/coding.ts';
import { transform } from '../../filters/resize/colour/matrix3.ts';
import { linearMatrix } from '../../filters/resize/colour/space.ts';
import { UserError } from '../../platform/errors.ts';
import type { Call, Definition, Definitions } from './call.ts';
import type { ScriptClip } from './clips.ts';

/** A width or a height of 0 or less counts from the far edge. */
const extent = (size: number, start: number, length: number) => (length > 0 ? length : size - start + length);

const withoutZeros = (args: Record<string, number>) =>
  Object.fromEntries(Object.entries(args).filter(([, value]) => value !== 0));

function crop(call: Call): Promise<ScriptClip> {
  const { width, height } = call.input.clip;
  const [left, top] = [call.needs('left'), call.needs('top')];
  const right = width - left - extent(width, left, call.needs('width'));
  const bottom = height - top - extent(height, top, call.needs('height'));
  if (right < 0 || bottom < 0) throw new UserError(`It reaches beyond the picture, which is ${width}x${height}.`);
  call.flag('align');
  return call.step('std.Crop', withoutZeros({ left, right, top, bottom }));
}

/** The samples of a colour that is written as $RRGGBB, or as $YYUUVV. AviSynth converts it as SD. */
function colourOf(call: Call): number[] | undefined {
  const { clip } = call.input;
  const { format, props } = clip;
  const [rgb, yuv] = [call.int('color'), call.int('color_yuv')];
  const bytes = [16, 8, 0].map((shift) => ((yuv ?? rgb ?? 0) >> shift) & 255);
  if (yuv !== undefined) return bytes.slice(0, format.numPlanes).map((byte) => byte * 2 ** (format.bits - 8));
  if (!rgb) return undefined;
  const shares = bytes.map((byte) => byte / 255);
  if (format.family === 'rgb') return shares.map((share) => share * peakOf(format));
  const converted = transform(linearMatrix(clip, { ...props, matrix: 6 }), shares).slice(0, format.numPlanes);
  return converted.map((value, plane) => {
    const { zero, scale } = codingOf(format, rangeOf(format, props.range), plane > 0 ? 'chroma' : 'luma');
    return format.sampleType === 'integer' ? Math.round(zero + value * scale) : value;
  });
}

const margins = (call: Call, otherwise?: number) =>
  withoutZeros(
    Object.fromEntries(
      ['left', 'right', 'top', 'bottom'].map((side) => [side, call.int(side) ?? otherwise ?? call.needs(side)]),
    ),
  );

/** AviSynth mixes the rows of a frame whatever its flag says, where our filters would keep the fields apart. */
export const asWholeFrames = async (call: Call): Promise<ScriptClip> =>
  call.input.clip.props.fieldOrder === 'progressive' ? call.input : call.step('std.SetFieldBased', { value: 0 });

const WINDOW = 'src_left src_top src_width src_height';

/** `params` follow the size. `shape` gives the kernel's own parameters. */
const resizer = (kernel: string, params = WINDOW, shape?: (call: Call) => (number | undefined)[]): Definition => ({
  params: `target_width target_height ${params}`,
  async run(call) {
    const { clip } = call.input;
    const [width, height] = [call.needs('target_width'), call.needs('target_height')];
    const [left, top, ...sizes] = WINDOW.split(' ').map((name) => call.number(name) ?? 0);
    const [across, down] = [extent(clip.width, left, sizes[0]), extent(clip.height, top, sizes[1])];
    const window = withoutZeros({
      src_left: left,
      src_top: top,
      src_width: across === clip.width ? 0 : across || -1,
      src_height: down === clip.height ? 0 : down || -1,
    });
    const [filter_param_a, filter_param_b] = shape?.(call) ?? [];
    const keepsRows = height === clip.height && down === height && top === 0;
    const args = { width, height, ...window, filter_param_a, filter_param_b };
    return call.step(`resize.${kernel}`, args, keepsRows ? call.input : await asWholeFrames(call));
  },
});

// prettier-ignore
const MATRICES: Record<string, readonly [matrix: string, range: string]> = {
  Rec601: ['170m', 'limited'], Rec709: ['709', 'limited'], Rec2020: ['2020ncl', 'limited'],
  'PC.601': ['170m', 'full'], 'PC.709': ['709', 'full'], 'PC.2020': ['2020ncl', 'full'],
};

// prettier-ignore
const CHROMA_KERNELS = {
  point: 'Point', bilinear: 'Bilinear', bicubic: 'Bicubic', lanczos: 'Lanczos', gauss: 'Gauss',
  spline16: 'Spline16', spline36: 'Spline36', spline64: 'Spline64',
};

const MITCHELL = { filter_param_a: 1 / 3, filter_param_b: 1 / 3 };

const converter = (target: Partial<FormatFields>): Definition => ({
  params: target.family === 'yuv' ? 'interlaced matrix' : 'matrix interlaced',
  async run(call) {
    const { input } = call;
    const { format: from, props } = input.clip;
    const format = replaceFormat(from, target);
    const [interlaced, named] = [call.flag('interlaced'), call.choice('matrix', MATRICES)];
    const kernel = call.choice('chromaresample', CHROMA_KERNELS) ?? 'Bicubic';
    if (format === from) return input;
    // AviSynth takes video for SD unless it is told otherwise. A file's own tag is a better word.
    const [matrix, range] = named ?? (from.family === 'rgb' || props.matrix === 2 ? MATRICES.Rec601 : []);
    const colours =
      format.family === from.family || (format.family !== 'rgb' && from.family !== 'rgb')
        ? {}
        : from.family === 'rgb'
          ? { matrix_s: matrix, range_s: range }
          : { matrix_in_s: matrix, range_in_s: named && range };
    const args = { format: format.name, ...colours, ...(kernel === 'Bicubic' && MITCHELL) };
    const convert = (clip: ScriptClip) => call.step(`resize.${kernel}`, args, clip);
    if (format.subH === from.subH || format.family === 'gray') return convert(input);
    if (interlaced) return convert(await call.flagged());
    if (props.fieldOrder === 'progressive') return convert(input);
    call.around.notice('Without interlaced=true, it mixes the colours of the two fields, as it does in AviSynth.');
    const value = props.fieldOrder === 'tff' ? 2 : 1;
    return call.step('std.SetFieldBased', { value }, await convert(await asWholeFrames(call)));
  },
});

const yuv = (subW: number, subH: number) => converter({ family: 'yuv', subW, subH });
const rgb = (bits?: number) => converter({ family: 'rgb', ...(bits && { bits, sampleType: 'integer' }) });

const depth = (fixed?: number): Definition => ({
  params: 'bits',
  run(call) {
    const bits = call.int('bits') ?? fixed ?? call.needs('bits');
    if (!FORMATS.some((format) => format.bits === bits)) throw new UserError('bits must be from 8 to 16, or 32.');
    const format = replaceFormat(call.input.clip.format, { bits, sampleType: bits === 32 ? 'float' : 'integer' });
    const dither_type = call.choice('dither', { '-1': undefined, 0: 'ordered', 1: 'error_diffusion' });
    return call.step('resize.Point', { format: format.name, dither_type });
  },
});

/** Sharpen is Blur with the other sign. Their middle weight is 2 to the power of minus the blur. */
const blur = (sign: number): Definition => ({
  params: 'amountH amountV MMX',
  idle: 'MMX',
  async run(call) {
    const across = call.needs('amountH', 'number');
    const down = call.number('amountV') ?? across;
    let clip = call.input;
    for (const [mode, amount] of Object.entries(across === down ? { hv: across } : { v: down, h: across })) {
      const side = Math.round(128 * (1 - 2 ** (-sign * amount)));
      if (side !== 0) clip = await call.step('std.Convolution', { matrix: [side, 256 - 2 * side, side], mode }, clip);
    }
    return clip;
  },
});

const turn = (flip: string): Definition => ({
  run: async (call) => call.step(flip, {}, await call.step('std.Transpose', {}, await asWholeFrames(call))),
});

function colorMatrix(call: Call): Promise<ScriptClip> {
  const [matrix_in_s, matrix_s] = call.choice('mode', {
    'Rec.709->Rec.601': ['709', '170m'],
    'Rec.601->Rec.709': ['170m', '709'],
  }) ?? ['709', '170m'];
  return call.step('resize.Bicubic', { matrix_in_s, matrix_s });
}

const LEVELS = 'input_low gamma input_high output_low output_high coring';
const TWEAK = 'hue sat bright cont coring';
const greyscale: Definition = { run: (call) => call.step('avs.Tweak', { sat: 0, coring: false }) };

export const PICTURES: Definitions = {
  Crop: { params: 'left top width height align', run: crop },
  AddBorders: {
    params: 'left top right bottom color color_yuv',
    run: (call) => call.step('std.AddBorders', { ...margins(call), color: colourOf(call) }),
  },
  Letterbox: {
    params: 'top bottom x1 x2 color color_yuv',
    async run(call) {
      const sides = { ...margins(call, 0), left: call.int('x1'), right: call.int('x2') };
      return call.step('std.AddBorders', { ...sides, color: colourOf(call) }, await call.step('std.Crop', sides));
    },
  },
  PointResize: resizer('Point'),
  BilinearResize: resizer('Bilinear'),
  BicubicResize: resizer('Bicubic', `b c ${WINDOW}`, (call) => ['b', 'c'].map((name) => call.number(name) ?? 1 / 3)),
  LanczosResize: resizer('Lanczos', `${WINDOW} taps`, (call) => [call.int('taps')]),
  Lanczos4Resize: resizer('Lanczos', WINDOW, () => [4]),
  BlackmanResize: resizer('Lanczos', `${WINDOW} taps`, (call) => {
    call.around.notice('BlackmanResize is replaced by Lanczos, which rings a little more.');
    return [call.int('taps') ?? 4];
  }),
  Spline16Resize: resizer('Spline16'),
  Spline36Resize: resizer('Spline36'),
  Spline64Resize: resizer('Spline64'),
  GaussResize: resizer('Gauss', `${WINDOW} p`, (call) => [call.number('p')]),
  ConvertToYV12: yuv(1, 1),
  ConvertToYUV420: yuv(1, 1),
  ConvertToYUY2: yuv(1, 0),
  ConvertBackToYUY2: yuv(1, 0),
  ConvertToYV16: yuv(1, 0),
  ConvertToYUV422: yuv(1, 0),
  ConvertToYV24: yuv(0, 0),
  ConvertToYUV444: yuv(0, 0),
  ConvertToYV411: yuv(2, 0),
  ConvertToY8: converter({ family: 'gray' }),
  ConvertToY: converter({ family: 'gray' }),
  ConvertToRGB: rgb(),
  ConvertToPlanarRGB: rgb(),
  ConvertToRGB24: rgb(8),
  ConvertToRGB32: rgb(8),
  ConvertToRGB48: rgb(16),
  ConvertToRGB64: rgb(16),
  ConvertBits: depth(),
  ConvertTo8bit: depth(8),
  ConvertTo16bit: depth(16),
  ConvertToFloat: depth(32),
  ColorMatrix: { params: 'mode', idle: 'interlaced threads clamp opt', run: colorMatrix },
  Levels: { params: `${LEVELS} dither`, idle: 'dither', run: (call) => call.step('avs.Levels', call.same(LEVELS)) },
  Tweak: {
    params: `${TWEAK} sse startHue endHue maxSat minSat interp dither`,
    idle: 'sse dither realcalc dither_strength',
    run: (call) => call.step('avs.Tweak', call.same(TWEAK)),
  },
  Greyscale: greyscale,
  Grayscale: greyscale,
  Limiter: {
    params: 'min_luma max_luma min_chroma max_chroma',
    run(call) {
      const { bits, numPlanes } = call.input.clip.format;
      const limits = (side: string, usual: number[]) =>
        ['luma', 'chroma']
          .slice(0, numPlanes)
          .map((kind, index) => call.number(`${side}_${kind}`) ?? usual[index] * 2 ** (bits - 8));
      return call.step('std.Limiter', { min: limits('min', [16, 16]), max: limits('max', [235, 240]) });
    },
  },
  Invert: { run: (call) => call.step('std.Invert') },
  Blur: blur(1),
  Sharpen: blur(-1),
  FlipHorizontal: { run: (call) => call.step('std.FlipHorizontal') },
  FlipVertical: { run: (call) => call.step('std.FlipVertical') },
  Turn180: { run: (call) => call.step('std.Turn180') },
  TurnLeft: turn('std.FlipVertical'),
  TurnRight: turn('std.FlipHorizontal'),
};
