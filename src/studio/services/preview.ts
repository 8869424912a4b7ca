import { graphOf } from './graphs.ts';
import { inputOf } from './lineage.ts';
import { session, summarise } from './session.ts';
import { scriptStages } from './stages.ts';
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
  const stages = scriptStages(graph).map(({ name, output }) => ({ name, output }));
  const chosen = stages.findIndex(({ output }) => output === (draft.recipe.output ?? stages[0].output));
  return {
    steps,
    script: graph.script && { stages, error: graph.scriptError, advice: graph.script.advice },
    result: steps.length + chosen,
    plugins: Object.fromEntries(graph.plugins.map(({ name, version }) => [name, version])),
    output: summarise(graph.output),
  };
}
