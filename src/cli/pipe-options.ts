// What `render` has in the place of vspipe: a choice of output, a range of its frames and a timecodes file.
import type { StepFile } from '../engine/define-filter.ts';
import { trim } from '../filters/std/trim.ts';
import { UserError } from '../platform/errors.ts';
import { checkGraph, type Graph } from '../project/graph.ts';
import type { Recipe } from '../project/schema.ts';
import { writeTimecodes } from '../sidecars/timecodes.ts';

export const STANDARD_OUTPUT = '-';

export interface PipeOptions {
  readonly outputIndex?: number;
  readonly alpha?: boolean;
  /** Frames of the result, both included. */
  readonly start?: number;
  readonly end?: number;
  readonly timecodes?: string;
}

export function recipeWith(recipe: Recipe, { outputIndex, alpha, start, end }: PipeOptions, isRaw: boolean): Recipe {
  if (recipe.script === undefined && (outputIndex !== undefined || alpha)) {
    throw new UserError('--output-index and --alpha only work with a script.');
  }
  const chosen = outputIndex === undefined ? recipe : { ...recipe, output: outputIndex };
  if ((start ?? end) === undefined) return chosen;
  if (recipe.shared?.length) throw new UserError('--start and --end do not work with shared parts.');
  if (isRaw) return chosen;
  if (recipe.video?.codec === 'copy') throw new UserError('Copied video takes trims in place of --start and --end.');
  return { ...chosen, video: { codec: 'x264', ...recipe.video } };
}

export function graphWith(graph: Graph, { alpha, start, end }: PipeOptions): Graph {
  checkGraph(graph);
  const clip = alpha ? graph.alpha : graph.output;
  if (!clip) throw new UserError('That output has no alpha. Give it one with setOutput(index, alpha).');
  const last = clip.numFrames - 1;
  if (Math.max(start ?? 0, end ?? 0) > last) throw new UserError(`--start and --end must be from 0 to ${last}.`);
  if ((start ?? 0) > (end ?? last)) throw new UserError('--end must not be before --start.');
  return { ...graph, output: trim({ clip, first: start, last: end }), alpha: alpha ? undefined : graph.alpha };
}

export const timecodesFile = (name: string, { timeline }: Graph['output']): StepFile => ({
  name,
  text: async () => writeTimecodes(timeline, timeline.length, 'v2'),
});
