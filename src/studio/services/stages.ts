// The clips that the viewer can show are numbered: first each step's result, then each output of the script.
import type { Clip } from '../../engine/clip.ts';
import type { Graph } from '../../project/graph.ts';

export const scriptStages = ({ script }: Graph): { clip: Clip; name: string; output?: number }[] =>
  (script?.outputs ?? []).flatMap(({ index, clip, alpha }) => [
    { clip, name: `Output ${index}`, output: index },
    ...(alpha ? [{ clip: alpha, name: `Alpha of output ${index}` }] : []),
  ]);

export const stagesOf = (graph: Graph): Clip[] => [...graph.steps, ...scriptStages(graph)].map(({ clip }) => clip);
