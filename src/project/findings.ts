// What is wrong with a project's pictures and sound, and the recipes that repair it.
import { fields } from '../diagnose/fields.ts';
import type { FoundInPicture, FoundInSound, PictureKind, Pictures, Sampled, SoundKind } from '../diagnose/finding.ts';
import { PICTURE_KINDS, SOUND_KINDS } from '../diagnose/kinds.ts';
import { afterFix, sampled } from '../diagnose/sampled.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { Sound } from '../engine/sound/sound.ts';
import { UserError } from '../platform/errors.ts';
import { filtersOf, withFix } from './fixes.ts';
import { buildGraph, callsBehind, checkGraph, type Graph } from './graph.ts';
import { type FrameRange, withoutFrames } from './ranges.ts';
import { type Recipe, RECIPE_VERSION, type Step } from './schema.ts';
import { buildSoundGraph, checkSoundGraph } from './sound-steps.ts';
import { type Examined, type TrackSound, tracksWithSteps } from './track-sounds.ts';

export interface PictureFinding extends FoundInPicture {
  readonly kind: string;
  /** Fixes run in this order. */
  readonly rank: number;
  /** The frames that its cuts leave. */
  readonly kept?: FrameRange[];
}

export interface SoundFinding extends FoundInSound {
  readonly kind: string;
  readonly rank: number;
  readonly frame: number;
  readonly steps?: readonly Step[];
  readonly heardIn: TrackSound;
}

export type Finding = PictureFinding | SoundFinding;

/** `open` can be fixed. `scripted` is left wrong by a script, to which a step would only add. */
export type FindingState = 'open' | 'fixed' | 'scripted';

/** What to look at. The pictures may be missing, as in a file of sound alone. */
export interface Subject {
  readonly pictures?: Pictures;
  /** Called when the pictures are done with, since opening a track may take a pass over it. */
  sounds(): Promise<readonly TrackSound[]>;
}

/** The part of a longer task that is the `index`th of `count`. */
export const shareOf = (context: AnalysisContext, index: number, count: number): AnalysisContext => ({
  ...context,
  onProgress: (fraction) => context.onProgress?.((index + fraction) / count),
});

/** The pictures with these steps. `previous` spares making again those that it has. */
export async function repairPictures(
  { clip: source, keyframes }: Pictures,
  steps: readonly Step[],
  context: AnalysisContext,
  previous?: Graph,
): Promise<Graph> {
  const readFile = (name: string) => Promise.reject(new UserError(`A fix cannot read ${name}.`));
  const inputs = { ...context, source, keyframes, readFile, previous };
  const graph = await buildGraph({ version: RECIPE_VERSION, steps: [...steps] }, inputs);
  checkGraph(graph);
  return graph;
}

/** One file's sound with these steps. Their ranges are that file's frames, so they are left off. */
export async function repairSound(source: Sound, steps: readonly Step[], context: AnalysisContext): Promise<Sound> {
  const whole = steps.map((step) => ({ ...step, ranges: undefined }));
  const graph = await buildSoundGraph(whole, { ...context, source });
  checkSoundGraph(graph);
  return graph.output;
}

async function listen(
  kind: SoundKind,
  sound: Sound,
  heardIn: TrackSound,
  context: AnalysisContext,
): Promise<SoundFinding | undefined> {
  const found = await kind.examine(sound, context);
  if (!found) return undefined;
  const { name, ranges } = heardIn;
  const steps = found.steps?.map((step) => (ranges ? { ...step, ranges } : step));
  const summary = name ? `${name}: ${found.summary}` : found.summary;
  return {
    kind: kind.kind,
    ...found,
    rank: SOUND_KINDS.indexOf(kind),
    summary,
    steps,
    frame: heardIn.frameAt(found.seconds),
    heardIn,
  };
}

async function look(
  kind: PictureKind,
  pictures: Sampled,
  context: AnalysisContext,
): Promise<PictureFinding | undefined> {
  const found = await kind.examine(pictures, context);
  context.onProgress?.(1);
  if (!found) return undefined;
  const kept = found.cuts && withoutFrames([[0, pictures.clip.numFrames - 1]], found.cuts);
  // Where nothing would be left, there is nothing to accept.
  const cutting = kept?.length ? { kept } : { cuts: undefined, places: found.places ?? found.cuts };
  return { kind: kind.kind, ...found, ...cutting, rank: PICTURE_KINDS.indexOf(kind) };
}

async function* seenInExcerpts(source: Pictures, context: AnalysisContext, inTurn: boolean): AsyncGenerator<Finding> {
  const usual = PICTURE_KINDS.filter(({ everyFrame }) => !everyFrame);
  // The fields are measured before any excerpt is taken, so that finding need not wait.
  const kinds = inTurn ? usual : [fields, ...usual.filter((kind) => kind !== fields)];
  let pictures = sampled(source, context);
  for (const [index, kind] of kinds.entries()) {
    const finding = await look(kind, pictures, shareOf(context, index, kinds.length));
    if (finding) yield finding;
    if (inTurn && finding?.sure && finding.steps) pictures = afterFix(pictures, finding, context);
  }
}

async function* heard(
  sounds: readonly TrackSound[],
  context: AnalysisContext,
  inTurn: boolean,
): AsyncGenerator<Finding> {
  const count = sounds.length * SOUND_KINDS.length;
  for (const [place, heardIn] of sounds.entries()) {
    let { sound } = heardIn;
    for (const [index, kind] of SOUND_KINDS.entries()) {
      const share = shareOf(context, place * SOUND_KINDS.length + index, count);
      const finding = await listen(kind, sound, heardIn, share);
      if (finding) yield finding;
      if (inTurn && finding?.sure && finding.steps) sound = await repairSound(sound, finding.steps, share);
    }
  }
}

/**
 * The findings that are made from samples, each as soon as it is made. `inTurn` looks for each kind in what the sure
 * fixes before it leave, as they will all be applied. Otherwise each is looked for in the source.
 */
export async function* findingsOf(subject: Subject, context: AnalysisContext, inTurn = false): AsyncGenerator<Finding> {
  if (subject.pictures) yield* seenInExcerpts(subject.pictures, shareOf(context, 0, 2), inTurn);
  yield* heard(await subject.sounds(), shareOf(context, 1, 2), inTurn);
}

/** The findings that take a pass over the whole file. `sureOnly` spares the passes that can make no sure one. */
export async function* findingsInEveryFrame(
  source: Pictures,
  context: AnalysisContext,
  sureOnly = false,
): AsyncGenerator<PictureFinding> {
  const mayBeSure = ({ neverSure }: PictureKind) => !(typeof neverSure === 'function' ? neverSure(source) : neverSure);
  const kinds = PICTURE_KINDS.filter((kind) => kind.everyFrame && (!sureOnly || mayBeSure(kind)));
  for (const [index, kind] of kinds.entries()) {
    const finding = await look(kind, sampled(source, context), shareOf(context, index, kinds.length));
    if (finding) yield finding;
  }
}

export const isHeard = (finding: Finding): finding is SoundFinding => 'heardIn' in finding;

export const hasAFix = (finding: Finding): boolean => !!finding.steps || (!isHeard(finding) && !!finding.kept);

/** A whole recipe that repairs these findings, and changes nothing else. */
export function recipeToFix(findings: readonly Finding[], project: Examined): Recipe {
  const seen = findings.flatMap((finding) => (isHeard(finding) ? [] : [finding])).sort((a, b) => a.rank - b.rank);
  const steps = seen.reduce<Step[]>((all, finding) => withFix(all, finding), []);
  const trims = seen.find(({ kept }) => kept)?.kept;
  const inSound = findings.filter(isHeard).map(({ heardIn, steps = [] }) => [heardIn, steps] as const);
  const tracks = tracksWithSteps(project, inSound);
  return {
    version: RECIPE_VERSION,
    ...(trims && { trims }),
    ...(steps.length > 0 && { steps }),
    ...(tracks && { tracks }),
  };
}

/** Goes by what the graph really does, so a step that is off, has failed or is set wrongly fixes nothing. */
export function stateOf(finding: PictureFinding, graph: Graph): FindingState {
  const { steps, ways = [], isFixedBy } = finding;
  if (!steps) return 'open';
  // A script that does not run might do anything once it is mended.
  if (graph.scriptError) return 'scripted';
  const calls = callsBehind(graph);
  const isCalled = (wanted: readonly Step[]) => wanted.every(({ filter }) => calls.some(({ id }) => id === filter));
  if (isFixedBy?.(calls, graph.output) ?? [steps, ...ways.map((way) => way.steps)].some(isCalled)) return 'fixed';
  const inScript = calls.filter(({ args }) => graph.steps.every(({ made }) => made?.args !== args));
  return inScript.some(({ id }) => filtersOf(finding).includes(id)) ? 'scripted' : 'open';
}
