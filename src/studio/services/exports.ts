import { estimateExport } from '../../output/estimate.ts';
import { openExtras } from '../../output/export-job.ts';
import type { Container } from '../../output/model.ts';
import { type ExportPlan, planExport } from '../../output/export-job.ts';
import type { Progress } from '../../output/progress.ts';
import { type ExportResult, runExport } from '../../output/export-job.ts';
import { exportKey } from '../../output/segments/key.ts';
import { framesIn, segmentsNamed } from '../../output/segments/store.ts';
import { shortageOf } from '../../output/size.ts';
import { createHandleOutput } from '../../platform/browser/output.ts';
import { deleteLeftover, freePrivateBytes, leftovers } from '../../platform/browser/work.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { parseRecipe } from '../../project/parse.ts';
import { graphOf } from './graphs.ts';
import { currentSource, engine, summarise } from './session.ts';
import { addedFiles, type ClipSummary, type Draft } from './types.ts';

export { availableVideoCodecs as codecs } from '../../output/video/webcodecs-config.ts';

async function planOf(draft: Draft, container: Container, signal: AbortSignal): Promise<ExportPlan> {
  // The dialog's boxes take any number, and this is where they are checked.
  const recipe = parseRecipe(draft.recipe, 'Settings');
  const [graph, extras] = await Promise.all([graphOf(draft, signal), openExtras(addedFiles(draft).map(openWebFile))]);
  const named = JSON.stringify([recipe.steps, recipe.script]);
  const inputs = draft.files.filter(({ name }) => named.includes(name)).map(openWebFile);
  return planExport({ recipe, source: currentSource(), graph, container, extras, inputs });
}

/** The stored parts of an export that was cut short. */
export interface Unfinished {
  readonly key: string;
  readonly bytes: number;
  /** How much of the planned export they are, if they belong to it. */
  readonly share?: number;
}

export interface Outlook {
  readonly clip: ClipSummary;
  readonly warnings: readonly string[];
  readonly unfinished: readonly Unfinished[];
}

const KEPT_MS = 30 * 24 * 3600e3;

async function unfinishedBeside(plan: ExportPlan): Promise<Unfinished[]> {
  const own = await exportKey(plan);
  const kept: Unfinished[] = [];
  for (const { key, bytes, names, modified } of await leftovers()) {
    const frames = framesIn(segmentsNamed(names));
    if (frames === 0 || (key !== own && Date.now() - modified > KEPT_MS)) await deleteLeftover(key);
    else kept.push({ key, bytes, share: key === own ? frames / plan.video.clip.numFrames : undefined });
  }
  return kept;
}

export async function forget(keys: readonly string[]): Promise<void> {
  await Promise.all(keys.map(deleteLeftover));
}

/** What an export would give and lack. It throws if there can be none. With `staged`, it goes through private storage. */
export async function check(
  draft: Draft,
  container: Container,
  staged: boolean,
  signal: AbortSignal,
): Promise<Outlook> {
  const plan = await planOf(draft, container, signal);
  const shortage = staged && shortageOf(plan, 'The export', await freePrivateBytes())?.message;
  const warnings = shortage ? [...plan.warnings, shortage] : plan.warnings;
  return { clip: summarise(plan.video.clip), warnings, unfinished: await unfinishedBeside(plan) };
}

/** Roughly how many seconds it would take. */
export async function estimate(draft: Draft, container: Container, signal: AbortSignal): Promise<number> {
  const plan = await planOf(draft, container, signal);
  // Frames left by an earlier trial would make this one look quick.
  engine.clearCache();
  return estimateExport(plan, engine, signal);
}

/** `files` are the text files that steps have written, for the user to save. */
export type Exported = ExportResult & { readonly files: readonly File[] };

export async function run(
  draft: Draft,
  container: Container,
  handle: FileSystemFileHandle,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<Exported> {
  const plan = await planOf(draft, container, signal);
  const result = await runExport(plan, { engine, output: await createHandleOutput(handle), signal, onProgress });
  const files = plan.files.map(
    async ({ name, text }) => new File([await text({ engine })], name.replace(/.*[\\/]/, '')),
  );
  return { ...result, files: await Promise.all(files) };
}
