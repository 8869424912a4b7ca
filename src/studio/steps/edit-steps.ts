import { type FrameRange, framesOf } from '../../project/ranges.ts';
import type { Step } from '../../project/schema.ts';
import { renamedFile } from '../state/picking.ts';
import { type Gesture, openVideo, project } from '../state/project.svelte.ts';
import { namesIn } from '../services/names.ts';
import { pictureChain } from './chain.ts';

/** Gives a step a file. It gets another name if anything else in the project uses a file of its own. */
export function setFileArgument(index: number, param: string, file: File, gesture: Gesture): void {
  const step = project.steps[index];
  const steps = project.steps.with(index, { ...step, args: { ...step.args, [param]: undefined } });
  const isTaken = namesIn({ ...project.recipe, steps }).includes(file.name);
  const [name] = project.addFiles([isTaken ? renamedFile(file, project.freeName(file.name)) : file], gesture);
  pictureChain.setArguments(index, { [param]: name }, gesture);
}

/** A step's ranges in the open video's frames. */
export const rangesOf = (step?: Step): FrameRange[] =>
  (step?.ranges ?? []).map((range) => framesOf(range, openVideo().frames));

/** The name by which later steps take a step's result. It is given one if it has none. */
export function nameStep(index: number, gesture: Gesture): string {
  const { as, filter } = project.steps[index];
  if (as !== undefined) return as;
  const stem = filter.slice(filter.indexOf('.') + 1).toLowerCase();
  let name = stem;
  for (let count = 2; project.steps.some((step) => step.as === name); count++) name = `${stem}${count}`;
  pictureChain.change(index, { as: name }, gesture);
  return name;
}
