// Where a picture ends and its black borders begin, and how many rows at the bottom a video recorder has torn.
import { kernels } from '#kernels/borders';
import type { Clip, Job } from '../../engine/clip.ts';
import { at, type Plane, windowOf } from '../../engine/frame.ts';
import {
  type AnalysisContext,
  type Measurement,
  measurement,
  readCounts,
  readFloats,
} from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { median, quantile, sum } from '../../engine/statistics.ts';
import { point } from '../resize/index.ts';
import { asFrame, retag } from '../std/tags/retag.ts';
import { type Margins, roundedUp } from './crop-rules.ts';

/** Enough that a dark scene or two cannot pass for a border. */
const FRAMES_SAMPLED = 12;
const BLACK = 16;
/** How far above black a line's mean may be, in 8-bit steps. Tape noise lifts a border by a few. */
const NOISE_ALLOWANCE = 10;
/** A washed-out picture's borders are as much above black, at most. */
const MOST_LIFT = 26;
/** A tape's picture fades into its border over up to this share of the width. */
const WIDEST_FADE = 0.016;
/** The heads switch within so many rows of the bottom, or this share of the height if that is more. */
const TEAR = { rows: 18, share: 0.04 };
/** So many rows above those show how alike the picture's own rows are. */
const SOUND_ROWS = 24;

/** A row or a column: its mean above black, and the shares of its samples that are not black, and not lifted black. */
interface Line {
  readonly level: number;
  readonly lit: number;
  readonly bright: number;
}

/** Of one frame. */
export interface Edges {
  readonly rows: readonly Line[];
  readonly columns: readonly Line[];
  readonly torn: number;
}

export interface Borders {
  readonly black: Margins;
  /** Rows at the bottom, counted from the edge of the frame. */
  readonly torn: number;
}

async function linesOf(job: Job, plane: Plane): Promise<Omit<Edges, 'torn'>> {
  const { width, height } = plane;
  const [sums, lit, bright] = await Promise.all(
    [-1, BLACK + NOISE_ALLOWANCE, BLACK + MOST_LIFT + NOISE_ALLOWANCE].map(async (limit) => {
      const [rows, columns] = [job.scratch(4 * height), job.scratch(4 * width)];
      await job.run(kernels.lineSums(rows, columns, ...at(plane), width, height, limit));
      return { rows: readCounts(job, rows, height), columns: readCounts(job, columns, width) };
    }),
  );
  const lines = (key: 'rows' | 'columns', length: number) =>
    sums[key].map((total, index) => ({
      level: total / length - BLACK,
      lit: lit[key][index] / length,
      bright: bright[key][index] / length,
    }));
  return { rows: lines('rows', width), columns: lines('columns', height) };
}

/** Torn rows are pushed sideways, are noise, or have lost their colour. A ledge or a caption in the picture is none of these. */
async function tornRows(job: Job, [luma, u, v]: readonly Plane[]): Promise<number> {
  const zone = Math.max(TEAR.rows, Math.round(TEAR.share * luma.height));
  const [height, reach] = [zone + SOUND_ROWS, Math.round(luma.width / 10)];
  const width = (luma.width - 2 * reach) & ~15;
  if (luma.height < 3 * height || width === 0) return 0;
  async function gapsIn(plane: Plane, shifts: number) {
    const [address, strip] = [
      job.scratch(8 * height),
      windowOf(plane, reach, plane.height - height, { width, height }),
    ];
    await job.run(kernels.rowGaps(address, ...at(strip), width, height, shifts));
    const gaps = readFloats(job, address, height);
    return { rows: gaps.slice(SOUND_ROWS), usual: median(gaps.slice(0, SOUND_ROWS)) as number };
  }
  const [plain, shifted, ...colours] = await Promise.all([
    gapsIn(luma, 0),
    gapsIn(luma, reach),
    gapsIn(u, 0),
    gapsIn(v, 0),
  ]);
  // Slanting lines in the picture also match better after a shift.
  const usualGain = (shifted.usual + 0.5) / (plain.usual + 0.5);
  const first = plain.rows.findIndex((gap, row) => {
    const isPushed = gap > 1.35 * plain.usual + 1 && shifted.rows[row] < 0.62 * usualGain * gap;
    const isNoise = row <= zone - 4 && shifted.rows.slice(row).every((each) => each > 2.5 * plain.usual + 4);
    const colourStep = sum(colours.map(({ rows, usual }) => rows[row] - 2.5 * usual));
    return (
      isPushed ||
      isNoise ||
      (colourStep > 4 && Math.max(...plain.rows.slice(Math.max(row - 3, 0))) < 1.6 * plain.usual + 1)
    );
  });
  // A tear sets in gently, so the two rows above go with it.
  return first < 0 ? 0 : zone - first + 2;
}

export const edgesOf = (clip: Clip): Measurement<Edges> =>
  keptFor(clip, ['edges'], () => {
    const bytes = point({
      clip: retag(clip, (props) => asFrame(props, 'progressive')),
      format: 'YUV444P8',
      range_s: 'limited',
      ...(clip.format.family === 'rgb' && { matrix_s: '709' }),
    });
    return measurement({ inputs: [bytes], length: clip.numFrames }, async (n, job) => {
      const { planes } = await job.frame(bytes, n);
      const [lines, torn] = await Promise.all([linesOf(job, planes[0]), tornRows(job, planes)]);
      return { ...lines, torn };
    });
  });

/** The edges of so many frames, spread over the clip. */
export async function sampleEdges(clip: Clip, context: AnalysisContext, most = FRAMES_SAMPLED): Promise<Edges[]> {
  const [count, samples] = [Math.min(most, clip.numFrames), [] as Edges[]];
  const { engine, signal } = context;
  // One at a time, since requests that lie far apart would pull the decoder to and fro.
  for (let part = 0.5; part < count; part++) {
    samples.push(...(await edgesOf(clip).read({ engine, signal }, Math.floor((part * clip.numFrames) / count), 1)));
  }
  return samples;
}

/** The level of a border that is dark grey, or else 0. Its outer lines are even, and the same in every frame. */
function liftOf(frames: readonly (readonly Line[])[]): number {
  const outer = frames.flatMap((lines) => lines.slice(0, 2));
  const [low, high] = [Math.min, Math.max].map((end) => end(...outer.map(({ level }) => level)));
  const isEven = high - low < 3 && outer.every(({ bright }) => bright < 0.05);
  return isEven && high > NOISE_ALLOWANCE / 2 && high <= MOST_LIFT ? high : 0;
}

/** The width of the border that each frame's lines start with. A line is border only if it is black in them all. */
function borderOf(frames: readonly (readonly Line[])[]): number {
  const { length } = frames[0];
  const lift = liftOf(frames);
  const levels = frames[0].map((_, line) => Math.max(...frames.map((lines) => lines[line].level)) - lift);
  const black = levels.findIndex((level) => level > NOISE_ALLOWANCE);
  const widest = Math.min(length - 3, black + Math.ceil(WIDEST_FADE * length));
  // On a bright picture, a thin border is lit by its neighbours.
  if (black < 0 || (black === 0 && levels[0] > 0.2 * levels[widest])) return 0;
  let end = black;
  while (end < widest && levels[end] < 0.7 * levels[end + 2]) end++;
  // A border ends along a line. The dark around a title or a lamp does not.
  const inside = Math.min(end + 1, length - 1);
  const isSharp = levels[inside] > 1.6 * Math.max(levels[Math.max(black - 4, 0)], 4);
  return isSharp && frames.some((lines) => lines[inside][lift ? 'bright' : 'lit'] > 0.4) ? end : 0;
}

/** A recorder's blue screen fills the frame, and says nothing about the tape's borders. */
function isBlank({ rows, columns }: Edges): boolean {
  return [rows, columns].every((lines) => {
    const sorted = lines.map(({ level }) => level).sort((a, b) => a - b);
    return quantile(sorted, 0.6) - sorted[0] < 1;
  });
}

/** Undefined if the frames are too dark to tell. */
export function bordersIn(samples: readonly Edges[]): Borders | undefined {
  const isLit = (lines: readonly Line[]) => lines.some(({ level }) => level > NOISE_ALLOWANCE);
  const lit = samples.filter(({ rows, columns }) => isLit(rows) && isLit(columns));
  if (lit.length === 0) return undefined;
  const telling = lit.filter((frame) => !isBlank(frame) || frame.rows[0].level <= NOISE_ALLOWANCE);
  const frames = telling.length > 0 ? telling : lit;
  const black = {
    left: borderOf(frames.map(({ columns }) => columns)),
    right: borderOf(frames.map(({ columns }) => columns.toReversed())),
    top: borderOf(frames.map(({ rows }) => rows)),
    bottom: borderOf(frames.map(({ rows }) => rows.toReversed())),
  };
  // The heads switch at much the same row in every frame, though a plain picture does not show it.
  const tears = frames
    .map(({ torn }) => torn)
    .filter(Boolean)
    .sort((a, b) => a - b);
  const usual = median(tears) ?? 0;
  const agreeing = tears.filter((rows) => Math.abs(rows - usual) <= 4);
  return { black, torn: agreeing.length >= frames.length / 2 ? quantile(agreeing, 0.8) : 0 };
}

/** All that must go from each side, rounded up to what the clip's format and fields allow. */
export const marginsOf = ({ black, torn }: Borders, clip: Pick<Clip, 'format' | 'props'>): Margins =>
  roundedUp({ ...black, bottom: Math.max(black.bottom, torn) }, clip);
