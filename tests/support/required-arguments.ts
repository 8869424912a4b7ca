import type { Clip } from '../../src/engine/clip.ts';
import { peakOf, type Shape } from '../../src/engine/format.ts';
import { clipToProp, makeFullDiff, shufflePlanes } from '../../src/filters/std/index.ts';
import { upscaler } from './onnx.ts';

export type Args = Record<string, unknown>;

const HALVES = Array.from({ length: 2 ** 16 }, (_, value) => value >> 1);
const MEANS = HALVES.map((_, pair) => ((pair & 255) + (pair >> 8)) >> 1);

const CORNERS = Array.from({ length: 8 }, (_, corner) => `${corner >> 2} ${corner & 1} ${(corner >> 1) & 1}\n`);
const SWAPPED = new TextEncoder().encode(`LUT_3D_SIZE 2\n${CORNERS.join('')}`);

/** For three clips of one plane, and of three. */
const [GREY_MODEL, COLOUR_MODEL] = [upscaler({ to: 1 }), upscaler({ from: 9, to: 3 })];

const halved = ({ width, height }: Shape): Args => ({ width: (width + 1) >> 1, height: (height + 1) >> 1 });

/** Arguments that a filter cannot do without, or would do nothing without. Clips are supplied. */
const REQUIRED: Record<string, (shape: Shape) => Args> = {
  'descale.*': halved,
  'descale.Descale': (shape) => ({ ...halved(shape), kernel: 'bicubic' }),
  'fb.FillBorders': ({ width, height }) => ({ left: width >> 2, bottom: height >> 1, mode: 'fixborders' }),
  'ort.Model': ({ format }) => ({ network_path: format.numPlanes === 1 ? GREY_MODEL : COLOUR_MODEL }),
  'placebo.Resample': ({ width, height }) => ({ width: 2 * width + 1, height: (height + 1) >> 1 }),
  'resize.Bob': () => ({}),
  'resize.*': ({ width, height }) => ({ width: 2 * width + 1, height: (height + 1) >> 1 }),
  'reweave.Colour': () => ({ contrast: 20, temperature: 30, gamma: 1.2, lut: { name: 'a.cube', bytes: SWAPPED } }),
  'reweave.InRanges': () => ({ ranges: [0, 2] }),
  'reweave.ToHD': () => ({ lines: 48 }),
  'std.AddBorders': () => ({ left: 4, bottom: 4 }),
  'std.AssumeFPS': () => ({ fpsnum: 24 }),
  'std.AverageFrames': () => ({ weights: [1, 2, 1] }),
  'std.BlankClip': ({ format, width, height }) => ({ format: format.name, width, height }),
  'std.Convolution': () => ({ matrix: [1, 2, 1, 2, 4, -2, 1, 2, 1] }),
  'std.Crop': ({ width }) => ({ left: width > 4 ? 4 : 0 }),
  'std.CropAbs': () => ({ width: 4, height: 4 }),
  'std.DeleteFrames': () => ({ frames: [3, 1] }),
  'std.DuplicateFrames': () => ({ frames: [3, 1] }),
  'std.Expr': () => ({ expr: 'x y + 2 /' }),
  'std.FreezeFrames': () => ({ first: 1, last: 2, replacement: 0 }),
  'std.Loop': () => ({ times: 2 }),
  'std.Lut': ({ format }) => ({ lut: HALVES.slice(0, 2 ** format.bits) }),
  'std.Lut2': ({ format }) => ({ lut: format.bits === 8 ? MEANS : [0] }),
  'std.PEMVerifier': ({ format }) => ({ upper: peakOf(format) }),
  'std.SelectEvery': () => ({ cycle: 2, offsets: [1] }),
  'std.SetFieldBased': () => ({ value: 1 }),
  'std.SetFrameProp': () => ({ prop: 'Take', intval: 2 }),
  'std.ShufflePlanes': () => ({ planes: [0, 0, 0], colorfamily: 'yuv' }),
  'std.Trim': () => ({ first: 1 }),
  'text.Text': () => ({ text: 'Take 2\nä' }),
  'vivtc.VFM': () => ({ order: 1 }),
  'vsutil.depth': () => ({ bitdepth: 10 }),
  'vsutil.insert_clip': () => ({ start_frame: 0 }),
  'vsutil.join': ({ format }) => ({ family: format.family === 'gray' ? 'rgb' : 'yuv' }),
  'vsutil.plane': () => ({ planeno: 0 }),
};

export const requiredArguments = (id: string, shape: Shape): Args =>
  (REQUIRED[id] ?? REQUIRED[id.replace(/\..*/, '.*')])?.(shape) ?? {};

/** Clips that a filter takes only when another has made them, by the filter's id and the parameter. */
export const PREPARED: Record<string, ((clip: Clip) => Clip) | undefined> = {
  'std.MergeFullDiff clipb': (clip) => makeFullDiff({ clipa: clip, clipb: clip }),
  'std.PreMultiply alpha': (clip) => shufflePlanes({ clips: clip, planes: 0, colorfamily: 'gray' }),
  'std.PropToClip clip': (clip) => clipToProp({ clip, mclip: clip }),
};
