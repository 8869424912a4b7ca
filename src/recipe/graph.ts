import type { Clip } from '../engine/clip.ts';
import type { Advice, AnalysisContext, FilterDescription, StepFile } from '../engine/define-filter.ts';
import type { FileArgument } from '../engine/params.ts';
import { suggestion } from '../engine/suggest.ts';
import { findFilter } from '../filters/registry.ts';
import { splice } from '../filters/std/splice.ts';
import { trim } from '../filters/std/trim.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import type { Recipe, Step } from './schema.ts';

export interface GraphInputs extends AnalysisContext {
  /** The untrimmed source. */
  readonly source: Clip;
  /** Further clips that steps may name. */
  readonly clips?: ReadonlyMap<string, Clip>;
  /** Finds a further clip that is opened only when a step names it. */
  openClip?(name: string): Promise<Clip> | undefined;
  /** Finds a file argument, or throws a UserError. The same object for the same content lets a step be reused. */
  readFile(name: string): Promise<FileArgument>;
  /** Finds an installed file, for a parameter that names one as its `standby`. */
  readStandby?(name: string): Promise<FileArgument | undefined>;
  /** An earlier graph, whose unchanged steps are kept along with their cached frames. */
  readonly previous?: Graph;
}

export interface BuiltStep {
  /** For a step that is off or has failed, the clip before it. */
  readonly clip: Clip;
  readonly advice?: Advice;
  readonly files?: readonly StepFile[];
  readonly error?: string;
  /** What the clip was made from. */
  readonly made?: { readonly filter: string; readonly args: Record<string, unknown> };
}

export interface Graph {
  readonly source: Clip;
  readonly trims: string;
  /** The source after the trims. */
  readonly trimmed: Clip;
  /** One for each step of the recipe. */
  readonly steps: readonly BuiltStep[];
  readonly output: Clip;
}

export function applyTrims(source: Clip, trims: Recipe['trims']): Clip {
  if (!trims?.length) return source;
  const beyond = trims.find(([, last]) => last >= source.numFrames);
  if (beyond) {
    throw new UserError(`The range [${beyond.join(', ')}] goes past the last frame, which is ${source.numFrames - 1}.`);
  }
  return splice({ clips: trims.map(([first, last]) => trim({ clip: source, first, last })) });
}

/** Turns the names of clips and files into the things themselves. */
async function resolveArguments(
  step: Step,
  { params }: FilterDescription,
  before: Clip,
  named: ReadonlyMap<string, Clip>,
  inputs: GraphInputs,
): Promise<Record<string, unknown>> {
  async function findClip(name: unknown): Promise<Clip> {
    const clip = typeof name === 'string' ? (named.get(name) ?? (await inputs.openClip?.(name))) : undefined;
    if (clip) return clip;
    const hint = suggestion(String(name), [...named.keys()]);
    throw new UserError(`${step.filter}: no clip or earlier step is called ${JSON.stringify(name)}${hint}`);
  }

  const args = { ...step.args };
  const main = params.find(({ kind }) => kind === 'clip');
  for (const param of params) {
    const value = args[param.name] ?? undefined;
    if (param === main && value === undefined) args[param.name] = before;
    else if (param.kind === 'clip' && value !== undefined) {
      args[param.name] = await (Array.isArray(value) ? Promise.all(value.map(findClip)) : findClip(value));
    } else if (param.kind === 'file' && typeof value === 'string') args[param.name] = await inputs.readFile(value);
    else if (param.standby && value === undefined) args[param.name] = await inputs.readStandby?.(param.standby);
  }
  return args;
}

/** Clips and files are compared by identity, and everything else by value. */
function isSame(a: unknown, b: unknown): boolean {
  return Array.isArray(a) && Array.isArray(b)
    ? a.length === b.length && a.every((item, index) => isSame(item, b[index]))
    : a === b;
}

async function buildStep(step: Step, before: Clip, named: Map<string, Clip>, inputs: GraphInputs): Promise<BuiltStep> {
  if (step.enabled === false) return { clip: before };
  try {
    const filter = findFilter(step.filter);
    const args = await resolveArguments(step, filter.description, before, named, inputs);
    const unchanged = inputs.previous?.steps.find(
      ({ made }) => made?.filter === step.filter && isSame(Object.entries(made.args), Object.entries(args)),
    );
    return unchanged ?? { ...(await filter.build(args, inputs)), made: { filter: step.filter, args } };
  } catch (error) {
    if (!isUserError(error)) throw error;
    return { clip: before, error: error.message };
  }
}

/** Makes the clips of a recipe. A step that fails is passed over, so the studio can still show the rest. */
export async function buildGraph(recipe: Recipe, inputs: GraphInputs): Promise<Graph> {
  const { source, previous } = inputs;
  const trims = JSON.stringify(recipe.trims ?? []);
  const trimmed =
    previous?.source === source && previous.trims === trims ? previous.trimmed : applyTrims(source, recipe.trims);
  const named = new Map([...(inputs.clips ?? []), ['source', trimmed]]);
  const steps: BuiltStep[] = [];
  let output = trimmed;
  for (const step of recipe.steps ?? []) {
    const taken = step.as !== undefined && named.has(step.as);
    const built: BuiltStep = taken
      ? { clip: output, error: `The name "${step.as}" is already in use.` }
      : await buildStep(step, output, named, inputs);
    steps.push(built);
    output = built.clip;
    if (step.as !== undefined && !taken) named.set(step.as, output);
  }
  return { source, trims, trimmed, steps, output };
}

/** Throws the error of the first step that has one. */
export function checkGraph({ steps }: Graph): void {
  const error = steps.find((step) => step.error)?.error;
  if (error) throw new UserError(error);
}
