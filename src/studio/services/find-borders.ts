import { kernels } from '#kernels/display';
import type { Clip, Job } from '../../engine/clip.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { measurement, type Measurement } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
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
interface LineMeans {
  readonly rows: number[];
  readonly columns: number[];
}

async function lineMeans(job: Job, plane: Plane): Promise<LineMeans> {
  const { width, height } = plane;
  const [rows, columns] = [job.scratch(4 * height), job.scratch(4 * width)];
  await job.run(kernels.lineSums(rows, columns, ...at(plane), width, height));
  return {
    rows: countsIn(job, rows, height).map((sum) => sum / width),
    columns: countsIn(job, columns, width).map((sum) => sum / height),
  };
}

/** For frames spread over the clip, the line means of the luma, or of each of red, green and blue. */
function measureLines(clip: Clip): Measurement<LineMeans[]> {
  const bytes = asBytes(clip);
  const length = Math.min(FRAMES_SAMPLED, clip.numFrames);
  return measurement({ inputs: [bytes], length }, async (index, job) => {
    const { planes } = await job.frame(bytes, Math.floor(((index + 0.5) * clip.numFrames) / length));
    return Promise.all((clip.format.family === 'rgb' ? planes : [planes[0]]).map((plane) => lineMeans(job, plane)));
  });
}

/** How much to crop from each side, rounded up to what the format allows. A line is border if it is black in every sample. */
export async function findBorders(clip: Clip, signal?: AbortSignal): Promise<Record<Side, number>> {
  const limited = clip.props.range ? clip.props.range === 'limited' : clip.format.family !== 'rgb';
  const limit = (limited ? LIMITED_BLACK : 0) + NOISE_ALLOWANCE;
  const means = keptFor(clip, ['line means'], () => measureLines(clip));
  const samples: LineMeans[] = [];
  // One at a time, since requests that lie far apart would pull the decoder to and fro.
  for (let index = 0; index < means.length; index++)
    samples.push(...(await means.read({ engine, signal }, index, 1))[0]);
  const litAmong = (lines: keyof LineMeans) =>
    samples[0][lines].map((_, line) => samples.some((sample) => sample[lines][line] > limit));
  const lit = { rows: litAmong('rows'), columns: litAmong('columns') };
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
