// What the services share: the engine, the open video and its graph.
import type { Clip } from '../../engine/clip.ts';
import { Engine } from '../../engine/engine.ts';
import { toNumber } from '../../engine/rational.ts';
import { durationOf } from '../../engine/timeline.ts';
import { attachGpu } from '../../gpu/gpu.ts';
import type { Source } from '../../media/source.ts';
import type { Graph } from '../../project/graph.ts';
import type { JoinedSource } from '../../project/join.ts';
import { stagesOf } from './stages.ts';
import { type ClipSummary, SOURCE } from './types.ts';

export const engine = new Engine();
export const gpu = attachGpu(engine);

/** `graph` is the one that the viewer shows, and `further` has the other videos that steps have named. `compared` has the stages below SOURCE. */
export const session: {
  source?: JoinedSource;
  graph?: Graph;
  further: Map<string, Source>;
  compared: Map<number, Clip>;
} = { further: new Map(), compared: new Map() };

export function currentSource(): JoinedSource {
  if (!session.source) throw new DOMException('The video has been closed.', 'AbortError');
  return session.source;
}

/** One of the stages of the viewer's graph, or the source for SOURCE. The page's list of steps may be ahead of the graph. */
export function clipAt(step: number): Clip {
  const stages = step === SOURCE || !session.graph ? [] : stagesOf(session.graph);
  return session.compared.get(step) ?? stages[Math.min(step, stages.length - 1)] ?? currentSource().clip;
}

export function summarise({ format, width, height, numFrames, timeline, props }: Clip): ClipSummary {
  const fps = timeline.fps && toNumber(timeline.fps);
  return { format, width, height, frames: numFrames, fps, seconds: toNumber(durationOf(timeline)), props };
}

/** What is wrong with the source's files, as far as they have been decoded, and what joining does to their pictures. */
export const warningsOf = ({ parts, notes }: JoinedSource): string[] => [
  ...parts.flatMap(({ source }) => source.warnings),
  ...notes,
];
