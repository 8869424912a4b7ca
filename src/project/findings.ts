// What is wrong with a project's pictures and sound, and the recipes that repair it.
import { takeExcerpts } from '../diagnose/excerpts.ts';
import type { FoundInPicture, FoundInSound, Pictures, Sampled, SoundKind } from '../diagnose/finding.ts';
import { PICTURE_KINDS, SOUND_KINDS } from '../diagnose/kinds.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { Sound } from '../engine/sound/sound.ts';
import { keptFor } from '../engine/node.ts';
import { orderFound, scanOf } from '../filters/fields/measured-order.ts';
import { UserError } from '../platform/errors.ts';
import { filtersOf, withFix } from './fixes.ts';
import { buildGraph, callsBehind, checkGraph, type Graph } from './graph.ts';
import { type Recipe, RECIPE_VERSION, type Step } from './schema.ts';
import { buildSoundGraph, checkSoundGraph } from './sound-steps.ts';
import { type Examined, type TrackSound, tracksWithSteps } from './track-sounds.ts';

export interface PictureFinding extends FoundInPicture {
  readonly kind: string;
}

export interface SoundFinding extends FoundInSound {
  readonly kind: string;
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

export function sampled(pictures: Pictures, context: AnalysisContext): Sampled {
  const { clip, keyframes = [], tuning } = pictures;
  return {
    ...pictures,
    excerpts: () => keptFor(clip, ['excerpts'], () => takeExcerpts(clip, keyframes, context)),
    order: async () => orderFound(await scanOf(clip, tuning, keyframes).read(context), clip),
  };
}

async function listen(
  { kind, examine }: SoundKind,
  sound: Sound,
  heardIn: TrackSound,
  context: AnalysisContext,
): Promise<SoundFinding | undefined> {
  const found = await examine(sound, context);
  if (!found) return undefined;
  const { name, ranges } = heardIn;
  const steps = found.steps?.map((step) => (ranges ? { ...step, ranges } : step));
  const summary = name ? `${name}: ${found.summary}` : found.summary;
  return { kind, ...found, summary, steps, frame: heardIn.frameAt(found.seconds), heardIn };
}

/**
 * Gives each finding as soon as it is made. `inTurn` looks for each kind in what the sure fixes before it leave, as they
 * will all be applied. Otherwise each is looked for in the source.
 */
export async function* findingsOf(subject: Subject, context: AnalysisContext, inTurn = false): AsyncGenerator<Finding> {
  const { pictures } = subject;
  let [steps, graph]: [Step[], Graph?] = [[]];
  for (const [index, { kind, examine }] of PICTURE_KINDS.entries()) {
    if (!pictures) break;
    const share = shareOf(shareOf(context, 0, 2), index, PICTURE_KINDS.length);
    const found = await examine(sampled(pictures, share), share);
    if (found) yield { kind, ...found };
    if (!inTurn || !found?.sure || !found.steps) continue;
    steps = withFix(steps, found);
    graph = await repairPictures(pictures, steps, share, graph);
  }
  const sounds = await subject.sounds();
  for (const [place, heardIn] of sounds.entries()) {
    let { sound } = heardIn;
    for (const [index, kind] of SOUND_KINDS.entries()) {
      const share = shareOf(
        shareOf(context, 1, 2),
        place * SOUND_KINDS.length + index,
        sounds.length * SOUND_KINDS.length,
      );
      const finding = await listen(kind, sound, heardIn, share);
      if (finding) yield finding;
      if (inTurn && finding?.sure && finding.steps) sound = await repairSound(sound, finding.steps, share);
    }
  }
}

export const isHeard = (finding: Finding): finding is SoundFinding => 'heardIn' in finding;

/** A whole recipe that repairs these findings, and changes nothing else. */
export function recipeToFix(findings: readonly Finding[], project: Examined): Recipe {
  const steps = findings.reduce<Step[]>((all, finding) => (isHeard(finding) ? all : withFix(all, finding)), []);
  const heard = findings.filter(isHeard).map(({ heardIn, steps = [] }) => [heardIn, steps] as const);
  const tracks = tracksWithSteps(project, heard);
  return { version: RECIPE_VERSION, ...(steps.length > 0 && { steps }), ...(tracks && { tracks }) };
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
