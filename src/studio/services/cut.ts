// The Cut workspace's work on pictures and files.
import type { Progress } from '../../output/progress.ts';
import { runPlan } from '../../output/run.ts';
import { linkTo, misfitsOf } from '../../output/series/links.ts';
import { writePlayAll } from '../../output/series/play-all.ts';
import { planSharedPart } from '../../output/series/shared-part.ts';
import { smartPieces, smartRanges } from '../../output/smart/plan.ts';
import { snapToKeyframes } from '../../output/video/snap.ts';
import type { FrameRange } from '../../project/ranges.ts';
import { sceneAround, sceneChangesOf } from '../../filters/scene-changes.ts';
import { createHandleOutput } from '../../platform/browser/output.ts';
import { UserError } from '../../platform/errors.ts';
import { writeOrDiscard } from '../../platform/files.ts';
import { readBack } from '../../platform/read-back.ts';
import { openWebFile } from '../../platform/web-file.ts';
import type { Link, SharedPart } from '../../project/schema.ts';
import { openForPlan, planOf } from './exports.ts';
import { currentSource, engine } from './session.ts';
import type { Draft } from './types.ts';

/** The page hears of progress no more often than this. */
const NEWS_INTERVAL_MS = 250;

function throttled<News>(tell: (news: News) => void): (news: News) => void {
  let last = 0;
  return (news) => {
    if (performance.now() - last < NEWS_INTERVAL_MS) return;
    last = performance.now();
    tell(news);
  };
}

export const knownSceneChanges = (): readonly number[] | undefined => sceneChangesOf(currentSource().clip).known;

export const sceneChanges = (signal: AbortSignal, onProgress: (fraction: number) => void): Promise<readonly number[]> =>
  sceneChangesOf(currentSource().clip).read({ engine, signal, onProgress: throttled(onProgress) });

/** The first and last frame of the scene that a frame is in. */
export const sceneAt = (frame: number, signal: AbortSignal): Promise<[number, number]> =>
  sceneAround(currentSource().clip, frame, { engine, signal });

export interface Landmark {
  readonly kind: 'join' | 'change' | 'damage' | 'finding';
  readonly range: FrameRange;
  readonly text: string;
}

const CHANGED = { size: 'Size', shape: 'Shape', fields: 'Field order', sound: 'Sound' };

export function landmarks(): Landmark[] {
  const found = currentSource().parts.flatMap(({ source, firstFrame }): Landmark[] => {
    const at = (first: number, last = first): FrameRange => [firstFrame + first, firstFrame + last];
    const joins = firstFrame > 0 ? [{ kind: 'join', range: at(0), text: `${source.file.name} starts` } as const] : [];
    const changes = source.changes.map(({ frame, kind, before, after }): Landmark => {
      return { kind: 'change', range: at(frame), text: `${CHANGED[kind]} changes from ${before} to ${after}` };
    });
    const damage = source.damage.map((range): Landmark => ({ kind: 'damage', range: at(...range), text: 'Damaged' }));
    return [...joins, ...changes, ...damage];
  });
  return found.sort((a, b) => a.range[0] - b.range[0]);
}

/** What a copy keeps of each range. Where two run into each other they are joined, so there is no cut between them. */
export function snapped(ranges: readonly FrameRange[]): FrameRange[] {
  const { keyframes, clip } = currentSource();
  const snap = (some: readonly FrameRange[]) => snapToKeyframes(some, keyframes, clip.numFrames);
  const joinsNext = ranges.map(
    (range, index) => index + 1 < ranges.length && snap([range, ranges[index + 1]]).length === 1,
  );
  return ranges.map((range, index) => {
    const [[first, last]] = snap([range]);
    return [joinsNext[index - 1] ? range[0] : first, joinsNext[index] ? ranges[index + 1][0] - 1 : last];
  });
}

export interface SmartSummary {
  /** The source frames that are encoded. */
  readonly encoded: readonly FrameRange[];
  /** Why that is all of them. */
  readonly obstacle?: string;
}

export async function smartSummary(draft: Draft, signal: AbortSignal): Promise<SmartSummary> {
  const recipe = { ...draft.recipe, video: { codec: 'smart' } } as const;
  const { video, outputs, source } = await planOf({ ...draft, recipe }, recipe.container ?? 'mkv', signal);
  if (video?.kind === 'encode') return { encoded: [], obstacle: video.whyNotSmart };
  return { encoded: source ? smartRanges(source, outputs.flatMap(smartPieces), true) : [] };
}

export const link = (file: File): Promise<Link> => linkTo(openWebFile(file));

/** How the files of a shared part differ from what this episode would give. */
export async function misfits(draft: Draft, part: SharedPart, signal: AbortSignal): Promise<string[]> {
  const { outputs } = await planSharedPart(...(await openForPlan(draft, 'mkv', signal)), part);
  return [part.file, part.creditless].flatMap((linked) => misfitsOf(linked, outputs[0]));
}

export async function exportSharedPart(
  draft: Draft,
  part: SharedPart,
  handle: FileSystemFileHandle,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<{ link: Link; warnings: string[] }> {
  refuseInput(handle, draft.files);
  const plan = await planSharedPart(...(await openForPlan(draft, 'mkv', signal)), part);
  const create = () => createHandleOutput(handle);
  const { warnings } = await runPlan(plan, {
    engine,
    name: handle.name,
    create,
    signal,
    onProgress: throttled(onProgress),
  });
  return { link: await link(await handle.getFile()), warnings: [...plan.warnings, ...warnings] };
}

/** Gives warnings. */
export async function exportPlayAll(
  episodes: readonly File[],
  skip: readonly string[],
  handle: FileSystemFileHandle,
  signal: AbortSignal,
): Promise<string[]> {
  refuseInput(handle, episodes);
  const output = readBack(await createHandleOutput(handle), { signal });
  return writeOrDiscard(output, () => writePlayAll(episodes.map(openWebFile), output, { skip, signal }));
}

function refuseInput({ name }: FileSystemFileHandle, inputs: readonly { name: string }[]): void {
  if (inputs.some((input) => input.name === name))
    throw new UserError(`${name} is also an input, so choose another name.`);
}
