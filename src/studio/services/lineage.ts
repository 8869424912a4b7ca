// Where each step's picture comes from, so that the viewer can lay it over the right part of the source.
import type { Clip } from '../../engine/clip.ts';
import type { Graph } from '../../recipe/graph.ts';
import { type Side, SIDES } from './crop-rules.ts';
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

export function windowAt(graph: Graph | undefined, step: number): Rect {
  if (step === SOURCE || !graph?.steps.length) return WHOLE;
  const index = Math.min(step, graph.steps.length - 1);
  const input = inputOf(graph, index);
  const outer = windowAt(graph, input);
  const { made } = graph.steps[index];
  const inward = made && INWARD[made.description.id];
  if (!made || !inward) return outer;
  const { width, height } = graph.steps[input]?.clip ?? graph.source;
  const [left, right, top, bottom] = SIDES.map((side: Side, place) => {
    const pixel = place < 2 ? outer.width / width : outer.height / height;
    return inward * pixel * Number(made.args[side] ?? 0);
  });
  return {
    left: outer.left + left,
    top: outer.top + top,
    width: outer.width - left - right,
    height: outer.height - top - bottom,
  };
}
