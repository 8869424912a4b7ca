// What is wrong with a project's pictures and sound, and the recipes that repair it.
import type { FoundInPicture, Pictures } from '../diagnose/finding.ts';
import { PICTURE_KINDS } from '../diagnose/kinds.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import { callsBehind, type Graph } from './graph.ts';
import type { Step } from './schema.ts';

export interface PictureFinding extends FoundInPicture {
  readonly kind: string;
}

/** `open` can be fixed. `scripted` is left wrong by a script, to which a step would only add. */
export type FindingState = 'open' | 'fixed' | 'scripted';

/** The part of a longer task that is the `index`th of `count`. */
export const shareOf = (context: AnalysisContext, index: number, count: number): AnalysisContext => ({
  ...context,
  onProgress: (fraction) => context.onProgress?.((index + fraction) / count),
});

/** Gives each finding as soon as it is made. */
export async function* pictureFindings(pictures: Pictures, context: AnalysisContext): AsyncGenerator<PictureFinding> {
  for (const [index, { kind, examine }] of PICTURE_KINDS.entries()) {
    const found = await examine(pictures, shareOf(context, index, PICTURE_KINDS.length));
    if (found) yield { kind, ...found };
  }
}

type Fix = Pick<FoundInPicture, 'steps' | 'first' | 'replaces'>;

const filtersOf = ({ steps = [], replaces = [] }: Fix): string[] => [...steps.map(({ filter }) => filter), ...replaces];

/** The steps with a fix among them. It takes the place of those that do its job, and keeps their other settings. */
export function withFix(steps: readonly Step[], fix: Fix): Step[] {
  // A step on ranges adds to a repair, but nothing can be deinterlaced twice.
  const old = steps.filter((step) => filtersOf(fix).includes(step.filter) && (fix.first || !step.ranges));
  const added = (fix.steps ?? []).map((step): Step => {
    const { args, as } = old.find(({ filter }) => filter === step.filter) ?? {};
    return { ...(as && { as }), ...step, ...(args && { args: { ...args, ...step.args } }) };
  });
  const place = fix.first ? 0 : old.length > 0 ? steps.indexOf(old[0]) : steps.length;
  return steps.filter((step) => !old.includes(step)).toSpliced(place, 0, ...added);
}

/** Goes by what the graph really does, so a step that is off, has failed or is set wrongly fixes nothing. */
export function stateOf(finding: PictureFinding, graph: Graph): FindingState {
  const { steps, isFixedBy } = finding;
  if (!steps) return 'open';
  // A script that does not run might do anything once it is mended.
  if (graph.scriptError) return 'scripted';
  const calls = callsBehind(graph);
  if (isFixedBy?.(calls, graph.output) ?? steps.every(({ filter }) => calls.some(({ id }) => id === filter))) {
    return 'fixed';
  }
  const inScript = calls.filter(({ args }) => graph.steps.every(({ made }) => made?.args !== args));
  return inScript.some(({ id }) => filtersOf(finding).includes(id)) ? 'scripted' : 'open';
}
