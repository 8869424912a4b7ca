import { type Clip, isClip } from '../engine/clip.ts';
import type { Advice, BuildContext, Footage, FilterDescription, StepFile } from '../engine/define-filter.ts';
import { suggestion } from '../engine/suggest.ts';
import { splice } from '../filters/std/splice.ts';
import { inRanges, whyNotInRanges } from '../filters/std/time/in-ranges.ts';
import { trim } from '../filters/std/trim.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import { importOnce } from '../platform/import-once.ts';
import { callOf, type FilterCall } from '../script/calls.ts';
import { missingSource, withPlace } from '../script/errors.ts';
import type { Plugin } from '../script/plugins/plugin.ts';
import type { StepFilter } from '../script/plugins/step.ts';
import type { Note } from '../script/protocol.ts';
import type { ScriptRun } from '../script/run-script.ts';
import { forCuts } from './file-argument.ts';
import { type Context, FilterFinder } from './filter-finder.ts';
import { misfitOf } from './misfits.ts';
import { type FrameRange, resolveRanges } from './ranges.ts';
import type { Recipe, Step } from './schema.ts';

const importRunScript = importOnce(() => import('../script/run-script.ts'));

export interface GraphInputs extends Omit<Context, 'findClip' | 'findSource' | 'footage'> {
  /** The untrimmed source. */
  readonly source: Clip;
  /** The source's, which make measuring it quicker. */
  readonly keyframes?: Footage['keyframes'];
  /** Gives the source in the shape of the frames that are kept, where it changes as it goes. */
  clipFor?(ranges: readonly FrameRange[], stretch: boolean): Clip;
  /** Further clips that steps may name. */
  readonly clips?: ReadonlyMap<string, Clip>;
  /** Finds a further clip that is opened only when a step names it. */
  openClip?(name: string): Promise<Clip> | undefined;
  /** An earlier graph, whose unchanged steps are kept along with their cached frames. */
  readonly previous?: Graph;
}

export interface BuiltStep {
  /** For a step that is off or has failed, the clip before it. */
  readonly clip: Clip;
  readonly advice?: Advice;
  readonly files?: readonly StepFile[];
  readonly plugins?: readonly Plugin[];
  readonly error?: string;
  readonly made?: Made;
  /** For a step with ranges: those ranges as text, and the clip that the other frames come from. */
  readonly limits?: { readonly ranges: string; readonly rest: Clip };
}

/** A filter's call, and what it gave for all frames. */
export interface Made {
  readonly filter: string;
  readonly description: FilterDescription;
  readonly args: Record<string, unknown>;
  readonly result: Awaited<ReturnType<StepFilter['build']>>;
}

/** All that a step is built with. */
interface Building extends GraphInputs {
  readonly footage: Footage;
  readonly version: Recipe['version'];
}

export interface Graph {
  readonly source: Clip;
  readonly trims: string;
  /** The source after the trims. */
  readonly trimmed: Clip;
  /** One for each step of the recipe. */
  readonly steps: readonly BuiltStep[];
  readonly script?: ScriptRun;
  /** Why the script gives no result. The output is then that of the steps. */
  readonly scriptError?: Note;
  readonly output: Clip;
  /** What a script has set beside its output. */
  readonly alpha?: Clip;
  /** What the steps were built with, for a plan that must measure or add its own. */
  readonly context: BuildContext;
  /** The same steps on other frames of the source. */
  withTrims(trims: FrameRange[]): Promise<Graph>;
  /** Other steps on the same frames. */
  withSteps(steps: Step[]): Promise<Graph>;
  /** Our own steps that a plugin's filter of sound comes to. */
  expandSound(step: Step): Promise<readonly Step[]>;
  /** Those that the steps and the script use. */
  readonly plugins: readonly Plugin[];
}

export function applyTrims(source: Clip, trims: Recipe['trims']): Clip {
  if (!trims?.length) return source;
  const ranges = resolveRanges(trims, source.numFrames);
  return splice({ clips: ranges.map(([first, last]) => trim({ clip: source, first, last })) });
}

/** `lead` starts the message if there is none. */
async function clipCalled(
  named: ReadonlyMap<string, Clip>,
  openClip: GraphInputs['openClip'],
  lead: string,
  name: unknown,
): Promise<Clip> {
  const clip = typeof name === 'string' ? (named.get(name) ?? (await openClip?.(name))) : undefined;
  if (clip) return clip;
  const hint = suggestion(String(name), [...named.keys()]);
  throw new UserError(`${lead} clip or earlier step is called ${JSON.stringify(name)}${hint}`);
}

/** Turns the names of clips and files into the things themselves. */
async function resolveArguments(
  step: Step,
  { params }: FilterDescription,
  before: Clip,
  named: ReadonlyMap<string, Clip>,
  inputs: GraphInputs,
): Promise<Record<string, unknown>> {
  const findClip = (name: unknown) => clipCalled(named, inputs.openClip, `${step.filter}: no`, name);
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

/** A step's result in its ranges, and the clip before it everywhere else. */
async function keepToRanges(
  made: Made,
  written: NonNullable<Step['ranges']>,
  rest: Clip,
  inputs: Building,
): Promise<BuiltStep> {
  const ranges = resolveRanges(written, inputs.source.numFrames).flat();
  const limits = { ranges: ranges.join(), rest };
  const unchanged = inputs.previous?.steps.find(
    (step) => step.made === made && step.limits?.rest === rest && step.limits.ranges === limits.ranges,
  );
  if (unchanged) return unchanged;
  const { clip: changed, advice: own } = made.result;
  const obstacle = whyNotInRanges(rest, changed);
  if (obstacle) {
    throw new UserError(`${made.filter} ${obstacle}, so it cannot apply to ranges. Use it on the whole video.`);
  }
  const { clip, advice } = await inRanges.build({ clip: rest, changed, ...(ranges.length > 0 && { ranges }) }, inputs);
  const idle = ranges.length > 0 ? 'Its ranges have no frame that is kept' : 'It has no ranges yet';
  const unused = clip === rest && changed !== rest ? { message: `${idle}, so this step does nothing.` } : undefined;
  return { ...made.result, clip, advice: unused ?? own ?? advice, made, limits };
}

async function buildStep(
  step: Step,
  before: Clip,
  named: Map<string, Clip>,
  inputs: Building,
  finder: FilterFinder,
): Promise<BuiltStep> {
  if (step.enabled === false) return { clip: before };
  try {
    const filter = await finder.find(step.filter);
    const { description } = filter;
    const args = await resolveArguments(step, description, before, named, inputs);
    const unchanged = inputs.previous?.steps.find(
      ({ made }) => made?.description === description && isSame(Object.entries(made.args), Object.entries(args)),
    );
    const made = unchanged?.made ?? {
      filter: step.filter,
      description,
      args,
      result: await filter.build(args, inputs),
    };
    const built = step.ranges ? await keepToRanges(made, step.ranges, before, inputs) : { ...made.result, made };
    const call = callOf(description, args);
    const misfit = call && (await misfitOf(call, inputs.version, inputs));
    return misfit ? { ...built, advice: misfit } : built;
  } catch (error) {
    if (!isUserError(error)) throw error;
    return { clip: before, error: error.message };
  }
}

/** A further video, for a source filter. */
export async function openSource({ openClip }: Pick<GraphInputs, 'openClip'>, path: string): Promise<Clip> {
  const clip = await openClip?.(path);
  if (!clip) throw new UserError(missingSource(path));
  return clip;
}

async function applyScript(
  { script: code, python, output: chosenIndex }: Recipe,
  source: Clip,
  finder: FilterFinder,
  { findClip, findSource }: Pick<Context, 'findClip' | 'findSource'>,
  previous?: ScriptRun,
): Promise<Pick<Graph, 'script' | 'scriptError' | 'output' | 'alpha'>> {
  if (code === undefined) return { output: source };
  // In turn, as both load modules, and a worker in Firefox can hang on imports that overlap.
  const surroundings = await finder.surroundings();
  const { runScript } = await importRunScript();
  const inputs = python ? { code, python: { name: python.name, args: python.args ?? {} } } : { code, source };
  const script = await runScript(inputs, { ...surroundings, findClip, findSource }, previous);
  const index =
    chosenIndex ?? Math.min(...script.outputs.map((each) => each.index), ...(script.refusals?.keys() ?? []));
  const chosen = script.outputs.find((each) => each.index === index);
  if (chosen) return { script, output: chosen.clip, alpha: chosen.alpha };
  const text =
    script.refusals?.get(index) ??
    `It has no output ${index}, only ${script.outputs.map((each) => each.index).join(', ')}.`;
  return { script, scriptError: script.error ?? { text }, output: source };
}

/** Makes the clips of a recipe. A step that fails is passed over, so the studio can still show the rest. */
export async function buildGraph(recipe: Recipe, inputs: GraphInputs): Promise<Graph> {
  const { previous } = inputs;
  const kept = resolveRanges(recipe.trims?.length ? recipe.trims : [[0, null]], inputs.source.numFrames);
  const source = inputs.clipFor?.(kept, recipe.fit === 'stretch') ?? inputs.source;
  const trims = JSON.stringify(recipe.trims ?? []);
  const trimmed =
    previous?.source === source && previous.trims === trims ? previous.trimmed : applyTrims(source, recipe.trims);
  const named = new Map([...(inputs.clips ?? []), ['source', trimmed]]);
  const footage = { source, trimmed, keyframes: inputs.keyframes };
  // `previous` is left out, or each graph would keep all the earlier ones alive.
  const { engine, signal, onProgress, onLog, seconds, pluginFolder, readStandby, listFolder } = inputs;
  const readFile = async (name: string) => forCuts(await inputs.readFile(name), kept);
  const finder = new FilterFinder(recipe, {
    engine,
    signal,
    onProgress,
    onLog,
    seconds,
    pluginFolder,
    readFile,
    readStandby,
    listFolder,
    footage,
  });
  const steps: BuiltStep[] = [];
  let output = trimmed;
  for (const step of recipe.steps ?? []) {
    const taken = step.as !== undefined && named.has(step.as);
    const built: BuiltStep = taken
      ? { clip: output, error: `The name "${step.as}" is already in use.` }
      : await buildStep(step, output, named, { ...inputs, readFile, footage, version: recipe.version }, finder);
    steps.push(built);
    output = built.clip;
    if (step.as !== undefined && !taken) named.set(step.as, output);
  }
  const findClip = clipCalled.bind(undefined, named, inputs.openClip, 'No');
  const findSource = async (path: string) => (path === recipe.python?.source ? output : openSource(inputs, path));
  const scripted = await applyScript(recipe, output, finder, { findClip, findSource }, previous?.script);
  engine.limit(scripted.script?.limits ?? {});
  const plugins = [...new Set([...steps, scripted.script].flatMap((part) => part?.plugins ?? []))];
  const again = { ...inputs, previous: undefined };
  const withTrims = (others: FrameRange[]) => buildGraph({ ...recipe, trims: others }, again);
  const withSteps = (others: Step[]) => buildGraph({ ...recipe, steps: others }, again);
  const context = { engine, signal, onProgress, footage };
  return {
    source,
    trims,
    trimmed,
    steps,
    context,
    plugins,
    withTrims,
    withSteps,
    expandSound: finder.expandSound,
    ...scripted,
  };
}

/** Throws the error of the first step that has one, or else the script's. */
export function checkGraph({ steps, scriptError }: Graph): void {
  const error = steps.find((step) => step.error)?.error ?? (scriptError && withPlace(scriptError));
  if (error) throw new UserError(error);
}

/** What is doubtful about a graph that can be exported. */
export function warningsOf({ steps, script, alpha, plugins }: Graph, recipe: Recipe): string[] {
  const changed = plugins.filter(({ name, version }) => (recipe.plugins?.[name] ?? version) !== version);
  return [
    ...steps.flatMap(({ advice, made }) => (advice ? [`${made?.filter}: ${advice.message}`] : [])),
    ...(script?.advice ?? []).map((note) => withPlace(note)),
    ...(alpha ? ["The script's output has alpha, which is left out."] : []),
    ...changed.map(
      ({ name, version }) => `The recipe was made with ${name} ${recipe.plugins?.[name]}, but ${version} is installed.`,
    ),
  ];
}

/** The filter calls that every frame of the output has come through, in order. Steps and the script count alike. */
export function callsBehind({ output, steps, script }: Graph): FilterCall[] {
  const ofSteps = new Map<Clip, FilterCall>();
  for (const { made } of steps) {
    const call = made && callOf(made.description, made.args);
    // A filter with nothing to do gives back its input.
    if (call && call.input !== made.result.clip) ofSteps.set(made.result.clip, call);
  }
  const calls: FilterCall[] = [];
  for (let node: unknown = output; isClip(node);) {
    const call: FilterCall | undefined = ofSteps.get(node) ?? script?.made.by.called.get(node);
    if (call) calls.unshift(call);
    node = call?.input ?? node.inputs[0];
  }
  return calls;
}
