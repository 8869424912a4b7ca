import { type FrameRange, framesOf } from '../../project/ranges.ts';
import type { Step } from '../../project/schema.ts';
import { renamedFile } from '../state/picking.ts';
import { type Gesture, openVideo, project } from '../state/project.svelte.ts';
import { namesIn } from '../services/names.ts';
import { moved } from '../timeline/edits.ts';
import { view } from '../viewer/view.svelte.ts';
import { selection } from './selection.svelte.ts';

const withoutUndefined = <Shape extends object>(object: Shape): Shape =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as Shape;

function rearrange(steps: Step[], open: number | undefined, gesture?: Gesture): void {
  project.edit({ steps }, gesture);
  view.forgetSteps();
  selection.open = open;
}

/** Inserts steps, at the end by default, and opens the last of them. */
export function addSteps(steps: readonly Step[], index = project.steps.length, gesture?: Gesture): void {
  rearrange(project.steps.toSpliced(index, 0, ...steps), index + steps.length - 1, gesture);
}

export function replaceSteps(steps: Step[], gesture?: Gesture): void {
  rearrange(steps, undefined, gesture);
}

export function removeStep(index: number): void {
  rearrange(project.steps.toSpliced(index, 1), undefined);
}

export function moveStep(from: number, to: number): void {
  rearrange(moved(project.steps, from, to), to);
}

export function changeStep(index: number, changes: Partial<Step>, gesture?: Gesture): void {
  project.edit(
    { steps: project.steps.with(index, withoutUndefined({ ...project.steps[index], ...changes })) },
    gesture,
  );
}

/** An undefined value goes back to its default. */
export function setArguments(index: number, changes: Record<string, unknown>, gesture?: Gesture): void {
  const args = withoutUndefined({ ...project.steps[index].args, ...changes });
  changeStep(index, { args: Object.keys(args).length > 0 ? args : undefined }, gesture);
}

/** Gives a step a file. It gets another name if anything else in the project uses a file of its own. */
export function setFileArgument(index: number, param: string, file: File, gesture: Gesture): void {
  const step = project.steps[index];
  const steps = project.steps.with(index, { ...step, args: { ...step.args, [param]: undefined } });
  const isTaken = namesIn({ ...project.recipe, steps }).includes(file.name);
  const [name] = project.addFiles([isTaken ? renamedFile(file, project.freeName(file.name)) : file], gesture);
  setArguments(index, { [param]: name }, gesture);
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
  changeStep(index, { as: name }, gesture);
  return name;
}
