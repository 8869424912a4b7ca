// AviSynth's own functions that crop, pad, resize, turn and blur.
import { peakOf } from '../../engine/format.ts';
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
  Blur: blur(1),
  Sharpen: blur(-1),
  FlipHorizontal: { run: (call) => call.step('std.FlipHorizontal') },
  FlipVertical: { run: (call) => call.step('std.FlipVertical') },
  Turn180: { run: (call) => call.step('std.Turn180') },
  TurnLeft: turn('std.FlipVertical'),
  TurnRight: turn('std.FlipHorizontal'),
};
