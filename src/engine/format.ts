export type ColourFamily = 'gray' | 'yuv' | 'rgb';
export type SampleType = 'integer' | 'float';

export interface FormatFields {
  readonly family: ColourFamily;
  readonly sampleType: SampleType;
  readonly bits: number;
  /** Log2 of the horizontal and vertical chroma subsampling. */
  readonly subW: number;
  readonly subH: number;
}

/** A planar pixel format. There is one object for each, so compare them with `===`. RGB planes are R, G, B. */
export interface VideoFormat extends FormatFields {
  /** VapourSynth's name: `YUV420P8`, `GRAYS`, `RGB24`. */
  readonly name: string;
  readonly bytes: 1 | 2 | 4;
  readonly numPlanes: 1 | 3;
}

const SUBSAMPLINGS = { 444: [0, 0], 422: [1, 0], 420: [1, 1], 411: [2, 0], 410: [2, 2], 440: [0, 1] };

function formatsOfDepth(sampleType: SampleType, bits: number): VideoFormat[] {
  const letter = sampleType === 'float' ? (bits === 16 ? 'H' : 'S') : undefined;
  const common = { sampleType, bits, bytes: bits === 8 ? 1 : bits === 32 ? 4 : 2, subW: 0, subH: 0 } as const;
  return [
    { ...common, family: 'gray', numPlanes: 1, name: `GRAY${letter ?? bits}` },
    { ...common, family: 'rgb', numPlanes: 3, name: `RGB${letter ?? bits * 3}` },
    ...Object.entries(SUBSAMPLINGS).map(
      ([label, [subW, subH]]) =>
        ({ ...common, family: 'yuv', numPlanes: 3, subW, subH, name: `YUV${label}P${letter ?? bits}` }) as const,
    ),
  ];
}

export const FORMATS: readonly VideoFormat[] = [
  ...[8, 9, 10, 11, 12, 13, 14, 15, 16].flatMap((bits) => formatsOfDepth('integer', bits)),
  ...[16, 32].flatMap((bits) => formatsOfDepth('float', bits)),
];

export const findFormat = (name: string): VideoFormat | undefined =>
  FORMATS.find((format) => format.name === name.toUpperCase());

/** For names in our own code, which must exist. */
export function formatNamed(name: string): VideoFormat {
  const format = findFormat(name);
  if (!format) throw new RangeError(`There is no format ${name}.`);
  return format;
}

/** `base` with some fields replaced. Grey and RGB drop any subsampling. */
export function replaceFormat(base: FormatFields, changes: Partial<FormatFields>): VideoFormat {
  const wanted = { ...base, ...changes };
  const format = FORMATS.find(
    ({ family, sampleType, bits, subW, subH }) =>
      family === wanted.family &&
      sampleType === wanted.sampleType &&
      bits === wanted.bits &&
      (family !== 'yuv' || (subW === wanted.subW && subH === wanted.subH)),
  );
  if (!format) throw new RangeError(`There is no ${wanted.bits}-bit ${wanted.sampleType} ${wanted.family} format.`);
  return format;
}

/** The largest sample value. */
export const peakOf = (format: VideoFormat): number => (format.sampleType === 'float' ? 1 : 2 ** format.bits - 1);

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly left: number;
  readonly top: number;
}

export interface Shape extends Size {
  readonly format: VideoFormat;
}

/** Chroma sizes round up, so a 4:2:0 picture may have an odd size. */
export function planeSize({ format, width, height }: Shape, plane: number): Size {
  if (plane === 0) return { width, height };
  return { width: Math.ceil(width / 2 ** format.subW), height: Math.ceil(height / 2 ** format.subH) };
}
