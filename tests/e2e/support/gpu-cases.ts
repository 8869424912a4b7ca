import type { FrameProps } from '../../../src/engine/props.ts';
import type { Args } from '../../support/required-arguments.ts';

/** Every filter with a GPU path is compared in each of these that it takes, with its required arguments alone. */
const FORMATS = ['YUV420P8', 'YUV422P10', 'GRAY16', 'RGB24', 'YUV444PS', 'GRAYH'];

const FEWER_FORMATS: [ids: RegExp, formats: string[]][] = [
  // Chains of other filters, whose later steps sharpen what earlier ones rounded the other way.
  [/^(aa|dehalo)\./, ['GRAY16']],
  // Its one case says which clips the model takes.
  [/^ort\./, []],
  // One shader, which a software adapter takes long over.
  [/^reweave\.Upscale/, ['YUV420P8', 'GRAY16']],
  // The same shaders as Bicubic, Expr and nnedi3.
  [/^resize\.(?!Bicubic)|^std\.(?!Expr)|^nnedi3\.rpow2/, ['YUV420P8']],
];

export const formatsFor = (id: string): string[] => FEWER_FORMATS.find(([ids]) => ids.test(id))?.[1] ?? FORMATS;

export interface Case {
  readonly format: string;
  /** A clip argument may name `other` and `third`, which are like the source. */
  readonly args: Args;
  readonly props?: Partial<FrameProps>;
  readonly size?: readonly [width: number, height: number];
}

const SIZE = { width: 61, height: 50 };
const WOVEN = { fieldOrder: 'bff' } as const;
const HDR10 = { matrix: 9, primaries: 9, transfer: 16 };
const THREE = ['source', 'other', 'third'];

/** Further comparisons, for what the default arguments do not reach. */
export const CASES: Record<string, readonly Case[]> = {
  'bwdif.Bwdif': [
    { format: 'YUV420P8', args: { field: -1 }, props: WOVEN },
    ...[1, 2, 3, 7].map((height) => ({ format: 'YUV420P14', args: { field: 2 }, size: [5, height] as const })),
  ],
  // Nine channels, which onnxruntime's usual shader for a convolution gets wrong.
  'ort.Model': [{ format: 'YUV420P8', args: { clips: THREE, tilesize: 24 } }],
  'nnedi3.nnedi3': [
    { format: 'YUV420P8', args: { field: 0, pscrn: 1, qual: 2 } },
    { format: 'GRAY16', args: { field: 1, pscrn: 1, show_mask: true } },
    { format: 'GRAY8', args: { field: 1, pscrn: 0, nsize: 4, int16_predictor: false } },
    { format: 'YUV420P10', args: { dw: 1, planes: [0, 2], pscrn: 4, nsize: 0, nns: 3, etype: 1 } },
    { format: 'YUV420P8', args: { field: 2, planes: [1] }, size: [3, 3] },
  ],
  'nnedi3.rpow2': [{ format: 'YUV420P8', args: { rfactor: 4, fwidth: 50, fheight: 40 }, size: [15, 11] }],
  'reweave.Upscale': [
    { format: 'GRAY8', args: { quality: 'fast' } },
    { format: 'GRAY10', args: { width: 36, height: 20 }, size: [9, 5] },
    { format: 'GRAY8', args: {}, size: [1, 1] },
  ],
  'bilateral.Bilateral': [
    { format: 'YUV420P8', args: { ref: 'other', planes: [0, 1, 2], sigmaS: [1.5], sigmaR: [0.1], algorithm: [2] } },
    { format: 'YUV420P8', args: { planes: [0, 1, 2], sigmaS: [8], sigmaR: [0.1] } },
    { format: 'GRAY16', args: { ref: 'other', algorithm: [1] } },
    { format: 'GRAY8', args: { algorithm: [1], sigmaS: [0.7], PBFICnum: [40] }, size: [1, 9] },
  ],
  'std.Expr': [
    {
      format: 'YUV420P8',
      args: { clips: THREE, expr: ['x y > x z = or y 90 <= xor x not z 9 >= and + x y min y z max ?', ''] },
    },
    {
      format: 'GRAY8',
      args: { clips: THREE, expr: 'x 9 / sin y cos + 40 * z 1 + log 2 / exp + x y - sqrt + x y - abs 0.7 pow + 99 +' },
    },
    {
      format: 'GRAY8',
      args: { clips: THREE, expr: 'x 128 - 3 pow 9999 / y 9 + -2 pow 9999 * + z 0.5 pow + x y z < pow +' },
    },
    { format: 'YUV444P8', args: { expr: ['x 128 - 0 /', 'x 128 - log 9 *', 'x 1 0 / min 0 log max'] } },
    { format: 'GRAYS', args: { expr: 'x 1023 *', format: 'GRAY10' } },
  ],
  'placebo.Deband': [
    {
      format: 'YUV420P8',
      args: { planes: 7, iterations: 3, threshold: 100, radius: 5.5, grain: 40, dither: 4, temporal: true },
    },
    { format: 'GRAY8', args: { threshold: 60, grain: 0, dither: 2, lut_size: 1, temporal: true }, size: [3, 9] },
  ],
  'placebo.Resample': [
    { format: 'YUV420P8', args: { ...SIZE, antiring: 0.8, sx: -2.25, sy: 0.5, cplace: 1 }, props: WOVEN },
    { format: 'YUV420P10', args: { width: 13, height: 9, filter: 'lanczos', antiring: 1, linearize: true } },
    { format: 'RGB48', args: { ...SIZE, filter: 'ewa_robidoux', trc: 2, sigmoidize: false } },
  ],
  'placebo.Tonemap': [
    { format: 'YUV420P10', args: {}, props: HDR10 },
    {
      format: 'YUV420P10',
      args: { format: 'YUV420P8', gamut_mode: 3, tone_mapping_algo: 7 },
      props: { ...HDR10, transfer: 18 },
    },
    { format: 'RGB48', args: { srct: 8, srcp: 5, gamut_warning: true, dynamic_peak_detection: false } },
    { format: 'YUV444P10', args: { dstt: 9, dstp: 11, gamut_mode: 2, max_boost: 2 }, props: HDR10 },
  ],
  'resize.Lanczos': [
    { format: 'YUV420P8', args: { ...SIZE, filter_param_a: 8 }, props: WOVEN },
    { format: 'YUV410P8', args: { width: 7, height: 5, src_left: -2.5, src_top: 1.25, src_width: 30 } },
    { format: 'YUV420P16', args: { ...SIZE, format: 'YUV444P8', dither_type: 'ordered', range_s: 'full' } },
    { format: 'YUV420P8', args: { format: 'YUV420PH', chromaloc_s: 'center' } },
  ],
  'resize.Bicubic': [
    { format: 'YUV420P8', args: { format: 'RGB24' } },
    { format: 'YUV420P8', args: { ...SIZE, matrix_in_s: '170m', matrix_s: '709', dither_type: 'random' } },
    { format: 'RGB24', args: { ...SIZE, format: 'YUV420P10', matrix_s: 'ycgco' } },
    { format: 'YUV420P10', args: { format: 'RGBS', transfer_s: 'linear', primaries_s: '2020' } },
    { format: 'YUV444P10', args: { matrix_s: '2020cl', transfer_s: 'st2084', primaries_s: '2020' } },
    { format: 'GRAY8', args: { format: 'YUV420P10' } },
    { format: 'GRAY8', args: { format: 'RGB48', transfer_s: 'srgb' } },
    { format: 'RGBH', args: { format: 'GRAY8' } },
  ],
};
