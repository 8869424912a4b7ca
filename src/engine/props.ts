import type { Rect, Size } from './format.ts';
import { ONE, type Rational } from './rational.ts';

export type FieldOrder = 'tff' | 'bff' | 'progressive';
export type ChromaLocation = 'left' | 'center' | 'topleft' | 'top' | 'bottomleft' | 'bottom';
type Xy = readonly [x: number, y: number];

export interface MasteringDisplay {
  readonly red: Xy;
  readonly green: Xy;
  readonly blue: Xy;
  readonly white: Xy;
  /** In cd/m². */
  readonly luminanceMax: number;
  readonly luminanceMin: number;
}

export type PropValue = number | string | boolean | readonly number[];

/** The parts of a frame that its tape could not read, in a picture of this size. */
export interface BadBlocks extends Size {
  readonly lost: readonly Rect[];
  /** The deck put those of a neighbouring frame in their place. */
  readonly patched: readonly Rect[];
}

/** What a frame's samples mean. A frame's duration is in its clip's timeline. */
export interface FrameProps {
  readonly fieldOrder: FieldOrder;
  /** ITU-T H.273 code points. */
  readonly matrix: number;
  readonly primaries: number;
  readonly transfer: number;
  /** Undefined when nothing says, which means limited for YUV and grey, and full for RGB. */
  readonly range: 'limited' | 'full' | undefined;
  readonly chromaLocation: ChromaLocation;
  /** The pixel aspect ratio. */
  readonly sar: Rational;
  /** Degrees counter-clockwise to turn the picture for display. */
  readonly rotation: number;
  readonly mastering?: MasteringDisplay;
  readonly maxCll?: number;
  readonly maxFall?: number;
  readonly badBlocks?: BadBlocks;
  /** Values that filters attach, under their VapourSynth names (`PlaneStatsAverage`, `_Combed`). */
  readonly extra?: Readonly<Record<string, PropValue>>;
}

/** The H.273 code point for an unknown matrix, transfer or set of primaries. */
export const UNSPECIFIED = 2;

/** PQ or HLG. */
export const isHdr = ({ transfer }: FrameProps): boolean => transfer === 16 || transfer === 18;

export const DEFAULT_PROPS: FrameProps = {
  fieldOrder: 'progressive',
  matrix: UNSPECIFIED,
  primaries: UNSPECIFIED,
  transfer: UNSPECIFIED,
  range: undefined,
  chromaLocation: 'left',
  sar: ONE,
  rotation: 0,
};

export function withProps(props: FrameProps, changes: Partial<FrameProps>): FrameProps {
  return { ...props, ...changes, ...(changes.extra && { extra: { ...props.extra, ...changes.extra } }) };
}

/** Shapes this close are the same shape under two conventions, such as 720 and 704 samples for 4:3. */
export const SAME_SHAPE = 0.03;
