// Where each step's picture comes from, so that the viewer can lay it over the right part of the source.
import type { Clip } from '../../engine/clip.ts';
import type { Rect } from '../../engine/format.ts';
import { shownPart, WHOLE } from '../../engine/framing.ts';
import type { Graph } from '../../project/graph.ts';
import { stagesOf } from './stages.ts';

/** The step that gives a step its main clip. */
export function inputOf({ steps }: Graph, step: number): number {
  const { made } = steps[step];
  const main = made?.description.params.find(({ kind }) => kind === 'clip');
  if (!made || !main) return step - 1;
  const [clip] = [made.args[main.name]].flat() as Clip[];
  return steps.slice(0, step).findLastIndex((earlier) => earlier.clip === clip);
}

/** The part of the source that a stage shows. */
export function windowAt(graph: Graph | undefined, stage: number): Rect {
  if (!graph) return WHOLE;
  const stages = stagesOf(graph);
  return shownPart(stages[Math.min(stage, stages.length - 1)] ?? graph.source, graph.source);
}
