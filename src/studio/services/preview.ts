import { graphOf } from './graphs.ts';
import { inputOf } from './lineage.ts';
import { session, summarise } from './session.ts';
import type { Draft, GraphSummary } from './types.ts';

/** Builds the graph that the viewer shows from now on. */
export async function build(
  draft: Draft,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<GraphSummary> {
  const graph = await graphOf(draft, signal, onProgress);
  signal.throwIfAborted();
  if (graph.source === session.source?.clip) session.graph = graph;
  const steps = graph.steps.map(({ clip, error, advice }, index) => ({
    input: inputOf(graph, index),
    clip: summarise(clip),
    error,
    advice,
  }));
  return { steps, output: summarise(graph.output) };
}
