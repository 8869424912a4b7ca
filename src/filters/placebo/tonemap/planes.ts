// Brings a picture's planes to the form that colours are mapped in, and back.
import { planeSize, replaceFormat, type Shape, type Size } from '../../../engine/format.ts';
import type { FrameProps } from '../../../engine/props.ts';
import { type Coding, codingOf, rangeOf } from '../../resize/coding.ts';
import { mapAxis, SITINGS } from '../../resize/geometry.ts';
import { axesOf, type Tools } from '../../resize/plan.ts';
import { scanOf } from '../../resize/resize.ts';
import { makeScaler } from '../../resize/scalers.ts';
import { neededPass } from '../../resize/taps.ts';

/** The numbers are those of wasm/tonemap.ts. */
const LAYOUTS = { floats: 0, words: 1, halved: 2 };

const CATMULL_ROM = makeScaler('bicubic');

/** The codings of the first plane and of the other two: as they are stored, and as they are worked on. */
function codingsOf({ format }: Shape, { range }: FrameProps): { stored: Coding[]; working: Coding[] } {
  const yuv = format.family === 'yuv';
  const coding = (bits: number, plane: number) =>
    codingOf(replaceFormat(format, { bits }), rangeOf(format, range), yuv && plane > 0 ? 'chroma' : 'luma');
  // What is scaled or dithered needs more bits. The rest is used where it lies.
  const widens = (plane: number) => format.bits === 8 || (plane > 0 && format.subW + format.subH > 0);
  const workingBits = (plane: number) => (format.sampleType === 'float' ? 32 : widens(plane) ? 16 : format.bits);
  return {
    stored: [0, 1].map((plane) => coding(format.bits, plane)),
    working: [0, 1].map((plane) => coding(workingBits(plane), plane)),
  };
}

/** One side of the mapping. */
export interface Side<J, P> {
  readonly layout: number;
  /** Of the three planes as they are worked on. */
  readonly sizes: readonly Size[];
  readonly codings: readonly Coding[];
  convert(job: J, planes: readonly P[]): Promise<P[]>;
}

/** With `halves`, the usual kind of chroma is scaled only downwards, for a kernel that does the other direction. */
export function planSide<J, P>(
  way: 'in' | 'out',
  shape: Shape,
  props: FrameProps,
  tools: Tools<J, P>,
  halves: boolean,
): Side<J, P> {
  const { format, width, height } = shape;
  const { chromaLocation } = props;
  const { stored, working } = codingsOf(shape, props);
  const integer = format.sampleType === 'integer';
  const halved = halves && integer && format.subW === 1 && SITINGS[chromaLocation][0] === 0;
  const window = [width, height].map((length) => ({ start: 0, length }));
  const [full, sampled] = [0, 1].map((plane) => axesOf({ ...shape, window, chromaLocation }, plane));
  const [from, to] = way === 'in' ? [sampled, full] : [full, sampled];
  const passes = [
    ...neededPass('vertical', mapAxis(from[1], to[1], scanOf(props)), CATMULL_ROM),
    ...(halved ? [] : neededPass('horizontal', mapAxis(from[0], to[0], 'frame'), CATMULL_ROM)),
  ];
  const makers = [[], passes].map((own, kind) =>
    way === 'in'
      ? tools.plane(own, stored[kind], working[kind], 'none')
      : tools.plane(own.toReversed(), working[kind], stored[kind], format.bits === 8 ? 'ordered' : 'none'),
  );
  const chroma = { width: halved ? planeSize(shape, 1).width : width, height };
  return {
    layout: halved ? LAYOUTS.halved : integer ? LAYOUTS.words : LAYOUTS.floats,
    sizes: [{ width, height }, chroma, chroma],
    codings: working,
    convert: (job, planes) => Promise.all(planes.map((plane, index) => makers[Math.min(index, 1)](job, plane))),
  };
}
