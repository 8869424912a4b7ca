import { findFormat, type VideoFormat } from '../engine/format.ts';

/** How one of FFmpeg's pixel formats becomes one of ours without loss. Only alpha is dropped. */
export interface Conversion {
  readonly format: VideoFormat;
  /** FFmpeg's formats to go through. The last is `format`, with RGB planes in the order G, B, R. */
  readonly steps: readonly string[];
}

/** Packed and semi-planar formats, by the planar one that holds the same samples. */
const PLANAR_TWINS: readonly [RegExp, string][] = [
  [/^(yuyv|uyvy|yvyu)422$|^nv16$/, 'yuv422p'],
  [/^nv(12|21)$/, 'yuv420p'],
  [/^nv(24|42)$/, 'yuv444p'],
  [/^p010/, 'yuv420p10'],
  [/^p016/, 'yuv420p16'],
  [/^(y210|p210|nv20)/, 'yuv422p10'],
  [/^ayuv64/, 'yuv444p16'],
  [/^(ya8|mono[bw])$/, 'gray'],
  [/^ya16/, 'gray16'],
  [/^(rgb|bgr)(48|a64)/, 'gbrp16'],
  [/^x2(rgb|bgr)10/, 'gbrp10'],
];
const PLANAR = /^(?:(yuvj?)a?(\d{3})p|(gbr)a?p|gray)(f?)(\d*)(?:[lb]e)?$/;
const PACKED_RGB = /^(pal8|[a0]?(rgb|bgr)[a0]?(\d+(_byte|[lb]e)?)?)$/;

export function conversionOf(pixelFormat: string): Conversion | undefined {
  const twin = PLANAR_TWINS.find(([pattern]) => pattern.test(pixelFormat))?.[1];
  const match = PLANAR.exec(twin ?? pixelFormat);
  if (!match) {
    // Straight from a palette or from five-bit samples to planes, the scaler would go by way of YUV.
    const rgb = PACKED_RGB.test(pixelFormat) ? conversionOf('gbrp') : undefined;
    return rgb && { format: rgb.format, steps: ['rgb24', ...rgb.steps] };
  }
  const [, yuv, layout, rgb, float, bits] = match;
  const depth = float ? 'S' : Number(bits || 8) * (rgb ? 3 : 1);
  const format = findFormat(yuv ? `YUV${layout}P${depth}` : `${rgb ? 'RGB' : 'GRAY'}${depth}`);
  const name = `${yuv ? `${yuv}${layout}p` : rgb ? 'gbrp' : 'gray'}${float}${bits}${bits && 'le'}`;
  return format && { format, steps: [name] };
}
