// The steps of a sound track become a graph of sounds.
import type { Advice, FilterDescription } from '../engine/define-filter.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import { toTicks } from '../engine/rational.ts';
import type { SampleRange, Sound } from '../engine/sound/sound.ts';
import { suggestion } from '../engine/suggest.ts';
import type { Timeline } from '../engine/timeline.ts';
import { findSoundFilter, SOUND_FILTER_IDS } from '../filters/registry.ts';
import { keepPitch } from '../filters/sound/time.ts';
import { withinRanges } from '../filters/sound/within-ranges.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import { resolveRanges, type WrittenRange } from './ranges.ts';
import type { Step } from './schema.ts';

export type KeptTimes = readonly (readonly [start: number, end: number])[];

/** With no engine, nothing is measured beforehand, which is enough to check the steps and learn the format. */
export interface SoundGraphInputs extends Partial<AnalysisContext> {
  /** The whole track, in source time. Repairs measure it and read around each moment, so cuts come after them. */
  readonly source: Sound;
  /** The untrimmed video's, whose frames the steps' `ranges` count. */
  readonly timeline?: Timeline;
  /** What the output keeps, in seconds and in the output's order. All of it by default. */
  readonly kept?: KeptTimes;
  /** Gives our own steps that a plugin's filter comes to. */
  expand?(step: Step): Promise<readonly Step[]>;
  /** An earlier graph, whose unchanged steps are kept along with their measurements and cached blocks. */
  readonly previous?: Pick<SoundGraph, 'steps'>;
}

export interface BuiltSoundStep {
  /** For a step that is off or has failed, the sound before it. */
  readonly sound: Sound;
  readonly advice?: Advice;
  readonly error?: string;
  /** Of a plugin's filter: the steps that it comes to. */
  readonly inner?: readonly BuiltSoundStep[];
  /** What the sound was made from: the step, its ranges in samples, and the sounds that it was given. */
  readonly made?: { readonly key: string; readonly sounds: readonly Sound[] };
}

export interface SoundGraph {
  readonly source: Sound;
  /** One for each step. */
  readonly steps: readonly BuiltSoundStep[];
  readonly output: Sound;
}

function sampleRanges(ranges: readonly WrittenRange[], { sampleRate }: Sound, timeline?: Timeline): SampleRange[] {
  if (!timeline) throw new UserError('Ranges count the frames of a video, and there is none.');
  const sampleAt = (frame: number) => toTicks(timeline.time(frame), sampleRate);
  // Sound that outlasts the pictures belongs to the last of them.
  return resolveRanges(ranges, timeline.length).map(([first, last]) => [
    sampleAt(first),
    last === timeline.length - 1 ? Infinity : sampleAt(last + 1),
  ]);
}

function withKept(sound: Sound, kept?: KeptTimes): Sound {
  const sampleAt = (time: number) => Math.min(Math.round(time * sound.sampleRate), sound.length);
  return { ...sound, kept: kept?.map(([start, end]) => [sampleAt(start), sampleAt(end)]) };
}

/** The step's sound arguments. The first defaults to the step before, and others name `source` or an earlier step. */
function soundArguments(step: Step, { params }: FilterDescription, before: Sound, named: ReadonlyMap<string, Sound>) {
  const sounds: Record<string, Sound> = {};
  for (const [index, { name }] of params.filter(({ kind }) => kind === 'sound').entries()) {
    const value = step.args?.[name] ?? undefined;
    const found = value === undefined ? (index === 0 ? before : undefined) : named.get(value as string);
    if (found) sounds[name] = found;
    else if (value !== undefined) {
      const hint = suggestion(String(value), [...named.keys()]);
      throw new UserError(`${step.filter}: no earlier step is called ${JSON.stringify(value)}${hint}`);
    }
  }
  return sounds;
}

async function buildExpanded(
  step: Step,
  steps: readonly Step[],
  before: Sound,
  inputs: SoundGraphInputs,
): Promise<BuiltSoundStep> {
  if (keepsPitch(steps))
    throw new UserError(`${step.filter} uses KeepPitch, which must be a step of the track itself.`);
  const graph = await buildSoundGraph(steps, { ...inputs, source: before, expand: undefined });
  checkSoundGraph(graph);
  const ranges = step.ranges && sampleRanges(step.ranges, before, inputs.timeline);
  const sound = ranges ? withinRanges(before, graph.output, ranges, step.filter) : graph.output;
  return { sound, inner: graph.steps, advice: graph.steps.find(({ advice }) => advice)?.advice };
}

async function buildStep(
  step: Step,
  before: Sound,
  named: ReadonlyMap<string, Sound>,
  inputs: SoundGraphInputs,
): Promise<BuiltSoundStep> {
  const { timeline, kept, previous, expand, engine, signal, onProgress } = inputs;
  if (step.as !== undefined && named.has(step.as)) throw new UserError(`The name "${step.as}" is already in use.`);
  if (step.enabled === false) return { sound: before };
  if (expand && !SOUND_FILTER_IDS.includes(step.filter)) return buildExpanded(step, await expand(step), before, inputs);
  const filter = findSoundFilter(step.filter);
  if (step.ranges && keepsPitch([step]))
    throw new UserError(`${step.filter} holds for the whole track, so it cannot have ranges.`);
  const given = soundArguments(step, filter.description, before, named);
  const ranges = step.ranges && sampleRanges(step.ranges, before, timeline);
  const following = kept ? filter.description.params.filter(({ followsCut }) => followsCut) : [];
  const key = JSON.stringify([step.filter, step.args, ranges, following.length > 0 && kept]);
  const made = { key, sounds: [before, ...Object.values(given)] };
  const unchanged = previous?.steps
    .flatMap((old) => old.inner ?? old)
    .find((old) => old.made?.key === made.key && old.made.sounds.every((sound, index) => sound === made.sounds[index]));
  if (unchanged) return unchanged;
  for (const { name } of following) if (given[name]) given[name] = withKept(given[name], kept);
  const context = engine && { engine, signal, onProgress };
  const { clip: changed, advice } = await filter.build({ ...step.args, ...given }, context);
  return { sound: ranges ? withinRanges(before, changed, ranges, step.filter) : changed, advice, made };
}

/** Applies steps to a sound. One that fails is passed over, so the studio can still play the rest. */
export async function buildSoundGraph(steps: readonly Step[], inputs: SoundGraphInputs): Promise<SoundGraph> {
  const { source } = inputs;
  const named = new Map([['source', source]]);
  const built: BuiltSoundStep[] = [];
  let output = source;
  for (const step of steps) {
    const result = await buildStep(step, output, named, inputs).catch((error: unknown): BuiltSoundStep => {
      if (!isUserError(error)) throw error;
      return { sound: output, error: error.message };
    });
    built.push(result);
    output = result.sound;
    if (step.as !== undefined && !named.has(step.as)) named.set(step.as, output);
  }
  return { source, steps: built, output };
}

/** Whether the track keeps its pitch where it changes speed. Those changes are made before and after its steps. */
export const keepsPitch = (steps: readonly Step[]): boolean =>
  steps.some(({ filter, enabled }) => filter === keepPitch.description.id && enabled !== false);

/** Throws the error of the first step that has one. */
export function checkSoundGraph({ steps }: SoundGraph): void {
  const error = steps.find((step) => step.error)?.error;
  if (error) throw new UserError(error);
}
