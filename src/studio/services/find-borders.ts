import { kernels } from '#kernels/display';
import type { Clip, Job } from '../../engine/clip.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { UserError } from '../../platform/errors.ts';
import { cropStep, type Side } from './crop-rules.ts';
import { asBytes, countsIn } from './display.ts';
import { engine } from './session.ts';

/** Enough that a dark scene or two cannot pass for a border. */
const FRAMES_SAMPLED = 12;
/** How far above black a line's mean may be, in 8-bit steps. Tape noise lifts a border by a few. */
const NOISE_ALLOWANCE = 10;
const LIMITED_BLACK = 16;

/** The mean of each row and of each column. */
async function lineMeans(job: Job, plane: Plane): Promise<{ rows: number[]; columns: number[] }> {
  const { width, height } = plane;
  const [rows, columns] = [job.scratch(4 * height), job.scratch(4 * width)];
  await job.run(kernels.lineSums(rows, columns, ...at(plane), width, height));
  return {
    rows: countsIn(job, rows, height).map((sum) => sum / width),
    columns: countsIn(job, columns, width).map((sum) => sum / height),
  };
}

/** How much to crop from each side, rounded up to what the format allows. A line is border if it is black in every sample. */
export async function findBorders(clip: Clip, signal?: AbortSignal): Promise<Record<Side, number>> {
  const { family } = clip.format;
  const limited = clip.props.range ? clip.props.range === 'limited' : family !== 'rgb';
  const limit = (limited ? LIMITED_BLACK : 0) + NOISE_ALLOWANCE;
  const lit = {
    rows: new Array<boolean>(clip.height).fill(false),
    columns: new Array<boolean>(clip.width).fill(false),
  };
  const count = Math.min(FRAMES_SAMPLED, clip.numFrames);
  for (let index = 0; index < count; index++) {
    await engine.withJob({ signal }, async (job) => {
      const { planes } = await job.frame(asBytes(clip), Math.floor(((index + 0.5) * clip.numFrames) / count));
      for (const plane of family === 'rgb' ? planes : [planes[0]]) {
        const { rows, columns } = await lineMeans(job, plane);
        rows.forEach((mean, y) => (lit.rows[y] ||= mean > limit));
        columns.forEach((mean, x) => (lit.columns[x] ||= mean > limit));
      }
    });
  }
  if (!lit.rows.includes(true) || !lit.columns.includes(true)) {
    throw new UserError('The picture is too dark to tell its borders. Drag the edges instead.');
  }
  const margin = (side: Side, lines: boolean[]) =>
    Math.ceil(lines.indexOf(true) / cropStep(clip, side)) * cropStep(clip, side);
  return {
    left: margin('left', lit.columns),
    right: margin('right', [...lit.columns].reverse()),
    top: margin('top', lit.rows),
    bottom: margin('bottom', [...lit.rows].reverse()),
  };
}
