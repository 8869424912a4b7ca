// Plans the project's export, tells the page what it will be, and runs it.
import { estimateExport } from '../../output/estimate.ts';
import { expectedSize } from '../../output/expected-size.ts';
import { namedPlans, plannedNames } from '../../output/files.ts';
import type { Container, FilePlan, Plan, PlanOptions } from '../../output/model.ts';
import { needsFrames, planProject } from '../../output/plan.ts';
import type { Progress } from '../../output/progress.ts';
import { type ExportResult, runPlan } from '../../output/run.ts';
import { exportKey } from '../../output/segments/key.ts';
import { framesIn, segmentsNamed } from '../../output/segments/store.ts';
import { shortageOf } from '../../output/size.ts';
import { createFolderOutput, createHandleOutput } from '../../platform/browser/output.ts';
import { deleteLeftover, freePrivateBytes, leftovers } from '../../platform/browser/work.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import type { OutputFile } from '../../platform/files.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { parseRecipe } from '../../project/parse.ts';
import type { OpenProject } from '../../project/project.ts';
import { isStyled } from '../../sidecars/subtitles/ass-styles.ts';
import { summariseTracks, type TrackSummary } from './export-tracks.ts';
import { furtherMedia } from './further-videos.ts';
import { graphOf } from './graphs.ts';
import { openDraft } from './inputs.ts';
import { namesIn } from './names.ts';
import { engine, summarise } from './session.ts';
import type { ClipSummary, Draft } from './types.ts';

export { availableVideoCodecs as codecs } from '../../output/video/webcodecs-config.ts';

/** One file, or a folder for several. */
export type Destination = FileSystemFileHandle | FileSystemDirectoryHandle;

/** A picker asks before it replaces a file. In a folder nothing does, so there the project's own files are guarded. */
export function creatorFor(destination: Destination, { files }: Draft): (name: string) => Promise<OutputFile> {
  return async (name) => {
    if (destination.kind === 'file') return createHandleOutput(destination);
    const own = files.find((file) => file.name === name);
    const there = own && (await destination.getFileHandle(name).catch(() => undefined));
    if (there && (await there.getFile()).size === own.size) {
      throw new UserError(`${name} is one of the project's files, so the export needs another name or folder.`);
    }
    return createFolderOutput(destination, name);
  };
}

/** The project with its graph, and the files that its pictures come from. */
export async function openForPlan(
  draft: Draft,
  container: Container,
  signal: AbortSignal,
): Promise<[OpenProject, PlanOptions]> {
  // A recipe from an earlier release or another tab has not been through the forms.
  parseRecipe(draft.recipe, 'Settings');
  const project = await openDraft(draft, signal);
  const source = needsFrames(project, container) ? await project.source() : undefined;
  if (!source) return [project, { container }];
  const graph = await graphOf(draft, signal, undefined, source);
  const named = draft.files.filter(({ name }) => namesIn(draft.recipe).includes(name));
  return [project, { container, graph, clips: await furtherMedia(named), inputs: named.map(openWebFile) }];
}

export const planOf = async (draft: Draft, container: Container, signal: AbortSignal): Promise<Plan> =>
  planProject(...(await openForPlan(draft, container, signal)));

export async function canPlan(draft: Draft, container: Container, signal: AbortSignal): Promise<boolean> {
  return planOf(draft, container, signal).then(
    () => true,
    (error: unknown) => (isUserError(error) ? false : Promise.reject(error)),
  );
}

/** The stored parts of an export that was cut short. */
export interface Unfinished {
  readonly key: string;
  readonly bytes: number;
  /** How much of the planned export they are, if they belong to it. */
  readonly share?: number;
}

export interface PlanSummary extends Pick<Plan, 'warnings' | 'notes' | 'offers'> {
  /** Absent where no frames are counted. */
  readonly clip?: ClipSummary;
  readonly tracks: readonly TrackSummary[];
  /** The output's, before any numbers, dates and titles are filled in. */
  readonly name: string;
  /** With those of the copies. */
  readonly files: readonly { readonly name: string; readonly seconds?: number }[];
  /** How many more there are only shows while they are written. */
  readonly isOpenEnded: boolean;
  readonly chapters: number;
  readonly attachments: number;
  readonly hasStyledSubtitles: boolean;
  readonly unfinished: readonly Unfinished[];
}

const KEPT_MS = 30 * 24 * 3600e3;

async function unfinishedBeside(plan: Plan): Promise<Unfinished[]> {
  const stored = await leftovers();
  const encoded =
    stored.length > 0
      ? plan.outputs.filter(({ video }) => video?.kind === 'encode' || (video?.kind === 'copy' && video.smart))
      : [];
  const own = await Promise.all(encoded.map((file) => exportKey(plan, file)));
  const total = encoded.reduce((sum, { video }) => sum + (video?.clip.numFrames ?? 0), 0);
  const kept: Unfinished[] = [];
  for (const { key, bytes, names, modified } of stored) {
    const frames = framesIn(segmentsNamed(names));
    if (frames === 0 || (!own.includes(key) && Date.now() - modified > KEPT_MS)) await deleteLeftover(key);
    else kept.push({ key, bytes, share: own.includes(key) ? frames / total : undefined });
  }
  return kept;
}

export async function forget(keys: readonly string[]): Promise<void> {
  await Promise.all(keys.map(deleteLeftover));
}

/** What an export would give and lack. It throws if there can be none. With `staged`, it goes through private storage. */
export async function check(
  draft: Draft,
  { container, name }: { container: Container; name: string },
  staged: boolean,
  signal: AbortSignal,
): Promise<PlanSummary> {
  const plan = await planOf(draft, container, signal);
  const { outputs, video, notes, offers } = plan;
  const [first] = outputs;
  const files = namedPlans(plan, name).flatMap((each) => each.plan.outputs);
  const secondsOf = ({ video: own, split }: FilePlan) => (own && !split ? summarise(own.clip).seconds : undefined);
  const shortage = staged && shortageOf(plan, 'The export', await freePrivateBytes())?.message;
  return {
    clip: video && summarise(video.clip),
    tracks: summariseTracks(plan),
    name,
    files: plannedNames(plan, name).map((each, index) => ({ name: each, seconds: secondsOf(files[index]) })),
    isOpenEnded: files.some(({ split }) => split),
    chapters: outputs.reduce((sum, { contents }) => sum + (contents.editions.at(0)?.chapters.length ?? 0), 0),
    attachments: first.contents.attachments.length,
    hasStyledSubtitles: first.tracks.some(({ header }) => isStyled(header)),
    warnings: shortage ? [...plan.warnings, shortage] : plan.warnings,
    notes,
    offers,
    unfinished: await unfinishedBeside(plan),
  };
}

/** Roughly how large it would be, or how long it would take, with its copies. */
export async function estimate(
  kind: 'bytes' | 'seconds',
  draft: Draft,
  container: Container,
  signal: AbortSignal,
): Promise<number> {
  const plan = await planOf(draft, container, signal);
  if (kind === 'bytes') return expectedSize(plan, engine, signal);
  // Frames left by an earlier trial would make this one look quick.
  engine.clearCache();
  let seconds = 0;
  for (const each of namedPlans(plan, '')) seconds += await estimateExport(each.plan, engine, signal);
  return seconds;
}

/** `files` are the text files that steps have written, for the user to save. Its warnings start with the plan's. */
export type Exported = ExportResult & { readonly files: readonly File[] };

export async function run(
  draft: Draft,
  { container, name }: { container: Container; name: string },
  destination: Destination,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Exported> {
  const plan = await planOf(draft, container, signal);
  const result = await runPlan(plan, { engine, name, create: creatorFor(destination, draft), signal, onProgress });
  const files = plan.files.map(async (file) => new File([await file.text({ engine })], baseName(file.name)));
  return { ...result, warnings: [...plan.warnings, ...result.warnings], files: await Promise.all(files) };
}
