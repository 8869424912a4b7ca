// Lettering on frames: white on black boxes, so that it can be read over any picture.
import type { Job } from '../../engine/clip.ts';
import type { Rect, Size } from '../../engine/format.ts';
import { type Frame, type Plane, windowOf } from '../../engine/frame.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import { copyPlane } from '../copy-plane.ts';
import { fillPlane } from '../fill-plane.ts';
import { codingOf, rangeOf } from '../resize/coding.ts';
import { isChroma } from '../std/pixel/sample-range.ts';
import { CELL, strokesOf } from './font.ts';

export interface CaptionOptions {
  /** The corner, side or middle, numbered as on a keypad. The top left by default. */
  readonly alignment?: number;
  /** Pixels to a dot of the font. By default it grows with the picture. */
  readonly dot?: number;
  /** A rectangle to outline. */
  readonly box?: Rect;
}

const TOP_LEFT = 7;
const ROWS_PER_DOT = 240;

const outline = ({ left, top, width, height }: Rect): Rect[] => [
  { left, top, width, height: 1 },
  { left, top: top + height - 1, width, height: 1 },
  { left, top, width: 1, height },
  { left: left + width - 1, top, width: 1, height },
];

/** Breaks long lines, and leaves out those below the picture. */
function wrapped(lines: readonly string[], { width, height }: Size, dot: number): string[][] {
  const columns = Math.max(1, Math.floor((width / dot - 1) / CELL.width));
  const rows = Math.max(1, Math.floor(height / dot / CELL.height));
  return lines
    .slice(0, rows)
    .flatMap((line) => {
      const letters = [...line].slice(0, rows * columns);
      const count = Math.ceil(letters.length / columns) || 1;
      return Array.from({ length: count }, (_, row) => letters.slice(row * columns, (row + 1) * columns));
    })
    .slice(0, rows);
}

function layOut(lines: readonly string[], size: Size, alignment: number, dot: number): Record<'paper' | 'ink', Rect[]> {
  const rows = wrapped(lines, size, dot);
  const [across, down] = [((alignment - 1) % 3) / 2, 1 - Math.floor((alignment - 1) / 3) / 2];
  const placed = (room: number, share: number) => Math.max(0, Math.floor(room * share));
  const height = CELL.height * dot;
  const first = placed(size.height - rows.length * height, down);
  const paper = rows.map(({ length }, row) => {
    const width = length && (length * CELL.width + 1) * dot;
    return { left: placed(size.width - width, across), top: first + row * height, width, height };
  });
  const ink = rows.flatMap((letters, row) =>
    letters.flatMap((letter, column) =>
      strokesOf(letter).map(({ left, top, width }) => ({
        left: paper[row].left + (column * CELL.width + left) * dot,
        top: paper[row].top + top * dot,
        width: width * dot,
        height: dot,
      })),
    ),
  );
  return { paper, ink };
}

/** A frame's planes with lines of text on them. What does not fit is left out. */
export async function withCaption(
  job: Job,
  frame: Frame,
  lines: readonly string[],
  { alignment = TOP_LEFT, dot = Math.max(1, Math.round(frame.height / ROWS_PER_DOT)), box }: CaptionOptions = {},
): Promise<Plane[]> {
  const { format, props } = frame;
  const { paper, ink } = layOut(lines, frame, alignment, dot);
  const planes = job.planes(frame);
  const calls = planes.flatMap((target, index) => {
    const chroma = isChroma(format, index);
    const [pitchX, pitchY] = chroma ? [2 ** format.subW, 2 ** format.subH] : [1, 1];
    function paint(area: Rect, value: number): KernelCall[] {
      const [left, top] = [Math.floor(area.left / pitchX), Math.floor(area.top / pitchY)];
      const width = Math.min(Math.ceil((area.left + area.width) / pitchX), target.width) - left;
      const height = Math.min(Math.ceil((area.top + area.height) / pitchY), target.height) - top;
      if (area.width === 0 || width <= 0 || height <= 0) return [];
      return [fillPlane(windowOf(target, left, top, { width, height }), format, value)];
    }
    const { zero, scale } = codingOf(format, rangeOf(format, props.range), chroma ? 'chroma' : 'luma');
    const white = chroma ? [] : [...ink, ...(box ? outline(box) : [])];
    return [
      copyPlane(target, frame.planes[index]),
      ...paper.flatMap((area) => paint(area, zero)),
      ...white.flatMap((area) => paint(area, zero + scale)),
    ];
  });
  await job.run(calls);
  return planes;
}
