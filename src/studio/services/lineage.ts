// Where each step's picture comes from, so that the viewer can lay it over the right part of the source.
import type { Clip } from '../../engine/clip.ts';
import type { Size } from '../../engine/format.ts';
import type { Graph } from '../../project/graph.ts';
import { type Side, SIDES } from './crop-rules.ts';
import { stagesOf } from './stages.ts';
import { type Rect, SOURCE } from './types.ts';

const WHOLE: Rect = { left: 0, top: 0, width: 1, height: 1 };
/** Which way each filter's margins move the edges: in or out. */
const INWARD: Record<string, number> = { 'std.Crop': 1, 'std.AddBorders': -1 };

/** The step that gives a step its main clip. */
export function inputOf({ steps }: Graph, step: number): number {
  const { made } = steps[step];
  const main = made?.description.params.find(({ kind }) => kind === 'clip');
  if (!made || !main) return step - 1;
  const [clip] = [made.args[main.name]].flat() as Clip[];
  return steps.slice(0, step).findLastIndex((earlier) => earlier.clip === clip);
}

/** The part of the source that a filter's result shows, where its input of this size shows `outer`. */
function windowAfter(id: string, args: Record<string, unknown>, { width, height }: Size, outer: Rect): Rect {
  const inward = INWARD[id];
  if (!inward) return outer;
  const [left, right, top, bottom] = SIDES.map((side: Side, place) => {
    const pixel = place < 2 ? outer.width / width : outer.height / height;
    return inward * pixel * Number(args[side] ?? 0);
  });
  return {
    left: outer.left + left,
    top: outer.top + top,
    width: outer.width - left - right,
    height: outer.height - top - bottom,
  };
}

function windowInScript(graph: Graph, clip: Clip): Rect {
  const step = graph.steps.findLastIndex((each) => each.clip === clip);
  const making = step === SOURCE ? graph.script?.makings.get(clip) : undefined;
  if (!making) return windowAt(graph, step);
  return windowAfter(making.id, making.args, making.input, windowInScript(graph, making.input));
}

export function windowAt(graph: Graph | undefined, stage: number): Rect {
  const stages = graph ? stagesOf(graph) : [];
  const index = Math.min(stage, stages.length - 1);
  if (!graph || index === SOURCE) return WHOLE;
  if (index >= graph.steps.length) return windowInScript(graph, stages[index]);
  const input = inputOf(graph, index);
  const outer = windowAt(graph, input);
  const { made } = graph.steps[index];
  return made ? windowAfter(made.description.id, made.args, stages[input] ?? graph.source, outer) : outer;
}
