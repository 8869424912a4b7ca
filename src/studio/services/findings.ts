// The list of what is wrong with the open project. The page knows a finding by its place in that list.
import { transfer } from 'comlink';
import { FIELD_FIX, stepsToFix } from '../../diagnose/fields.ts';
import type { Clip, Job } from '../../engine/clip.ts';
import type { Rect } from '../../engine/format.ts';
import { windowOf } from '../../engine/frame.ts';
import { turnsOf } from '../../engine/framing.ts';
import { subtract, toNumber } from '../../engine/rational.ts';
import { readSamples } from '../../engine/sound/samples.ts';
import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
import { scanOf } from '../../filters/fields/measured-order.ts';
import { measureLoudness } from '../../filters/sound/levels.ts';
import {
  type Finding,
  findingsInEveryFrame,
  findingsOf,
  type FindingState,
  isHeard,
  type PictureFinding,
  repairPictures,
  repairSound,
  type SoundFinding,
  stateOf,
} from '../../project/findings.ts';
import { type Fix, withFix } from '../../project/fixes.ts';
import type { PresetName } from '../../project/preset-names.ts';
import { type Fitted, recipeFor } from '../../project/presets.ts';
import type { Step } from '../../project/schema.ts';
import { openTrackSounds, type TrackSounds } from '../../project/track-sounds.ts';
import { shownPlanes, smallPicture, toImage, upright } from './display.ts';
import { openDraft } from './inputs.ts';
import { locate } from './moments.ts';
import { currentSource, engine, session } from './session.ts';
import type { Draft } from './types.ts';

const SMALL_PICTURE_ROWS = 144;
const LOOP_FRAMES = 15;
/** How long a sound's evidence is, and how much of that comes before its moment. */
const EXCERPT_SECONDS = { length: 4, lead: 1 };

export interface FindingSummary
  extends
    Fix,
    Pick<Finding, 'kind' | 'title' | 'summary' | 'sure' | 'frame' | 'rank'>,
    Pick<PictureFinding, 'ways' | 'cuts' | 'places'> {
  readonly id: number;
  /** Its evidence is a detail, in which single pixels count. */
  readonly isDetail?: boolean;
  /** Where it is heard: the file in which the track starts, and its number there. */
  readonly track?: { readonly input: string; readonly number: number };
}

export interface Still {
  readonly bitmap: ImageBitmap;
  /** When the next takes its place, in seconds from the start of the loop. */
  readonly until: number;
}

export interface Excerpt {
  /** In LUFS, and in dB of true peak. */
  readonly loudness: number;
  readonly peak: number;
  readonly sampleRate: number;
  readonly channels: readonly Float32Array<ArrayBuffer>[];
}

/** The tracks stay open with what has been measured of them, for the evidence. */
let current: { readonly found: Finding[]; tracks?: TrackSounds } = { found: [] };

function summarise(finding: Finding, id: number): FindingSummary {
  const { kind, title, summary, sure, frame, rank, steps } = finding;
  const common = { id, kind, title, summary, sure, frame, rank, steps };
  if (!isHeard(finding)) {
    const { first, replaces, ways, cuts, places, detail } = finding;
    return { ...common, first, replaces, ways, cuts, places, isDetail: !!detail };
  }
  const { input, track } = finding.heardIn.track.lead;
  return { ...common, track: { input: input.name, number: track.number } };
}

export async function forget(): Promise<void> {
  const { tracks } = current;
  current = { found: [] };
  await tracks?.[Symbol.asyncDispose]();
}

/** `show` gets each finding as it is made. Gives warnings about what could not be examined. */
export async function examine(
  draft: Draft,
  tuning: DiagnosisOptions,
  signal: AbortSignal,
  show: (finding: FindingSummary) => unknown,
  onProgress: (fraction: number) => void,
): Promise<readonly string[]> {
  void forget();
  const [search, pictures] = [current, { ...currentSource(), tuning }];
  async function sounds() {
    search.tracks = await openTrackSounds(await openDraft(draft, signal), signal);
    signal.throwIfAborted();
    return search.tracks.sounds;
  }
  for await (const finding of findingsOf({ pictures, sounds }, { engine, signal, onProgress })) {
    await show(summarise(finding, search.found.push(finding) - 1));
  }
  return search.tracks?.warnings ?? [];
}

/** Goes on from `examine`, with the findings that take a pass over the file. */
export async function examineEveryFrame(
  signal: AbortSignal,
  show: (finding: FindingSummary) => unknown,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const search = current;
  // As one of several passes it has a decoder of its own, and leaves the viewer's where it is.
  for await (const finding of findingsInEveryFrame(currentSource(), { engine, signal, onProgress, passes: 2 })) {
    await show(summarise(finding, search.found.push(finding) - 1));
  }
}

/** How the fields were made. */
export function scan(
  tuning: DiagnosisOptions,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Diagnosis> {
  const { clip, keyframes } = currentSource();
  return scanOf(clip, tuning, keyframes).read({ engine, signal, onProgress });
}

/** What the viewer's graph does about each finding in the picture. */
export function states(): (FindingState | undefined)[] {
  const { graph } = session;
  return current.found.map((finding) => (graph && !isHeard(finding) ? stateOf(finding, graph) : undefined));
}

/** Film that is only shifted by a field has no repeated frames to drop. */
export async function withFieldMatching(steps: readonly Step[]): Promise<Step[]> {
  const { clip, keyframes } = currentSource();
  const verdict = (await scanOf(clip, {}, keyframes).read({ engine })).verdict === 'shifted' ? 'shifted' : 'telecined';
  return withFix(steps, { ...FIELD_FIX, steps: stepsToFix({ verdict, fieldOrder: null }) });
}

/** A ready preset, fitted to the open video. */
export async function preset(
  name: PresetName,
  draft: Draft,
  tuning: DiagnosisOptions,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Fitted> {
  return recipeFor(name, await openDraft(draft, signal), { engine, signal, onProgress }, tuning);
}

/** A detail pixel for pixel, or else the whole frame, small. */
async function shown(job: Job, clip: Clip, n: number, detail?: Rect): Promise<ImageBitmap> {
  if (!detail) return smallPicture(job, clip, n, SMALL_PICTURE_ROWS);
  const planes = await shownPlanes(job, clip, n, {});
  const windows = planes.map((plane) => windowOf(plane, detail.left, detail.top, detail));
  return createImageBitmap(await toImage(job, windows));
}

/** What shows a finding, before its fix or after: one picture, or those of a short loop. */
export async function pictures(
  id: number,
  side: 'before' | 'after',
  way: number,
  signal: AbortSignal,
): Promise<Still[]> {
  const [finding, source] = [current.found[id] as PictureFinding, currentSource()];
  const steps = side === 'before' ? [] : (finding.ways?.[way].steps ?? finding.quickSteps ?? finding.steps ?? []);
  const { output: clip } = await repairPictures(source, steps, { engine, signal });
  const count = Math.min(finding.inMotion ? LOOP_FRAMES : 1, source.clip.numFrames);
  const start = Math.min(finding.frame, source.clip.numFrames - count);
  const [first, last] = [start, start + count - 1].map((frame) => locate(clip, source.clip, { frame, phase: 0 }) ?? 0);
  const stills: Still[] = [];
  for (let n = first; n <= Math.max(first, last); n++) {
    const stored = await engine.withJob({ signal, interactive: true }, async (job) =>
      shown(job, clip, n, await finding.detail?.(job)),
    );
    const until = toNumber(subtract(clip.timeline.time(n + 1), clip.timeline.time(first)));
    stills.push({ bitmap: upright(stored, turnsOf(clip)).transferToImageBitmap(), until });
    stored.close();
  }
  return transfer(
    stills,
    stills.map(({ bitmap }) => bitmap),
  );
}

/** A few seconds in which a finding is heard: before its fix, and after it if it has one. */
export async function excerpts(id: number, signal: AbortSignal): Promise<Excerpt[]> {
  const { heardIn, seconds, steps } = current.found[id] as SoundFinding;
  const sounds = [heardIn.sound, ...(steps ? [await repairSound(heardIn.sound, steps, { engine, signal })] : [])];
  const result: Excerpt[] = [];
  for (const sound of sounds) {
    const { sampleRate, length } = sound;
    const count = Math.min(EXCERPT_SECONDS.length * sampleRate, length);
    const first = Math.max(0, Math.min(Math.round((seconds - EXCERPT_SECONDS.lead) * sampleRate), length - count));
    result.push({
      ...(await measureLoudness({ ...sound, kept: [[first, first + count]] }, { engine, signal })),
      sampleRate,
      channels: await readSamples(engine, sound, first, count, { signal, interactive: true }),
    });
  }
  return result;
}
