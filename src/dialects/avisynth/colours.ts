// AviSynth's own functions for the format and the colours of pictures.
import { FORMATS, type FormatFields, replaceFormat } from '../../engine/format.ts';
import { UNSPECIFIED } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import type { Call, Definition, Definitions } from './call.ts';
import type { ScriptClip } from './clips.ts';
import { asWholeFrames } from './pictures.ts';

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
    const [matrix, range] = named ?? (from.family === 'rgb' || props.matrix === UNSPECIFIED ? MATRICES.Rec601 : []);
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

/** Its gain, contrast and gamma count in 256ths above 1, and are applied in that order, with the offset before gamma. */
function colorYuv(call: Call): Promise<ScriptClip> {
  const { format } = call.input.clip;
  if (format.family === 'rgb' || format.sampleType === 'float') throw new UserError('ColorYUV needs 8 to 16-bit YUV.');
  const unit = 2 ** (format.bits - 8);
  const widens = call.choice('levels', { '': undefined, 'TV->PC': true, 'PC->TV': false });
  const isCored = call.choice('opt', { '': false, coring: true });
  const formulas = ['y', 'u', 'v'].map((plane) => {
    const factor = (name: string) => 1 + (call.number(`${name}_${plane}`) ?? 0) / 256;
    const [offset, gamma] = [call.number(`off_${plane}`) ?? 0, plane === 'y' ? factor('gamma') : 1];
    const [zero, span, whole] = plane === 'y' ? [16, 219, 0] : [128, 224, 128];
    return [
      `x ${unit} / ${factor('gain')} * 128 - ${factor('cont')} * ${128 + offset} +`,
      gamma !== 1 && `0 max 256 / ${1 / Math.max(gamma, 1 / 256)} pow 256 *`,
      widens === true && `${zero} - 255 * ${span} / ${whole} +`,
      widens === false && `${whole} - ${span} * 255 / ${zero} +`,
      isCored && `16 max ${plane === 'y' ? 235 : 240} min`,
      `${unit} *`,
    ];
  });
  const expr = formulas.slice(0, format.numPlanes).map((parts) => parts.filter(Boolean).join(' '));
  return call.step('std.Expr', { expr });
}

/** `weights` gives the second clip's share in luma and in chroma. */
const merge = (usual: number, weights: (weight: number) => number[]): Definition => ({
  params: 'other weight',
  run: (call) =>
    call.step('std.Merge', { clipb: call.clips('other')[0], weight: weights(call.number('weight') ?? usual) }),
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

export const COLOURS: Definitions = {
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
  ColorYUV: {
    params: 'gain_y off_y gamma_y cont_y gain_u off_u gamma_u cont_u gain_v off_v gamma_v cont_v levels opt',
    idle: 'gamma_u gamma_v',
    run: colorYuv,
  },
  Merge: merge(0.5, (weight) => [weight]),
  MergeLuma: merge(1, (weight) => [weight, 0]),
  MergeChroma: merge(1, (weight) => [0, weight]),
};
