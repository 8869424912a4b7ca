// The library's short way to an export: pictures that are open already, some further files, and one output.
import type { PacketSource } from '../matroska/model.ts';
import { type Media, plainMedia } from '../media/media.ts';
import { companionName, mediaOfSource, openMedia } from '../media/open-media.ts';
import type { Source } from '../media/source.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile, OutputFile } from '../platform/files.ts';
import type { Graph } from '../project/graph.ts';
import { type OpenProject, openProject } from '../project/project.ts';
import type { Recipe } from '../project/schema.ts';
import { writesSeveralFiles } from '../project/settings.ts';
import type { Container, FilePlan, Plan, VideoPlan } from '../output/model.ts';
import { planProject } from '../output/plan.ts';
import { type ExportResult, runPlan, type RunOptions } from '../output/run.ts';

/** Audio, subtitles, chapters, tags or a font to add. It is timed like the source, and is cut along with it. */
export interface Extra {
  readonly file: InputFile;
  readonly contents: PacketSource & { readonly warnings?: readonly string[] };
}

export interface ExportJob {
  readonly recipe: Recipe;
  readonly source: Source;
  /** Built from this recipe and source. */
  readonly graph: Graph;
  readonly container: Container;
  readonly extras?: readonly Extra[];
  /** Further files that the pictures come from. An export resumes only if they are unchanged. */
  readonly inputs?: readonly InputFile[];
}

/** A plan of one file. */
export interface ExportPlan
  extends Omit<Plan, 'source' | 'video'>, Pick<FilePlan, 'contents' | 'keyframes' | 'tracks'> {
  readonly job: ExportJob;
  readonly source: Source;
  readonly video: VideoPlan;
}

const opened = new WeakMap<Extra['contents'], Media>();

/** Opens files to add to an export, going by their content. */
export function openExtras(files: readonly InputFile[]): Promise<Extra[]> {
  const companionOf = (file: InputFile) =>
    files.find((other) => other.name !== file.name && other.name === companionName(file.name));
  const companions = new Set(files.map(companionOf));
  async function open(file: InputFile): Promise<Extra> {
    const companion = companionOf(file);
    const media = await openMedia(file, { sibling: companion && (async () => companion) });
    const contents = { ...(await media.on('stored')), warnings: media.warnings };
    opened.set(contents, media);
    return { file, contents };
  }
  return Promise.all(files.filter((file) => !companions.has(file)).map(open));
}

export async function projectOfJob({ recipe, source, extras = [] }: ExportJob): Promise<OpenProject> {
  if (recipe.append?.length || recipe.copies?.length || writesSeveralFiles(recipe))
    throw new UserError('planExport makes one file from one video. To join or split, use openProject and planProject.');
  const inputs = new Map([[source.file.name, await mediaOfSource(source)]]);
  for (const [index, { file, contents }] of extras.entries()) {
    const media = opened.get(contents) ?? plainMedia(file, { format: 'packets', ...contents });
    inputs.set(inputs.has(file.name) ? `${index}/${file.name}` : file.name, media);
  }
  async function mediaNamed(name: string): Promise<Media> {
    const media = inputs.get(name);
    if (!media) throw new UserError(`The recipe names ${name}, which is not among the extras.`);
    return media;
  }
  return openProject(
    { inputs: [...inputs.keys()], recipe },
    { open: async (name) => (await mediaNamed(name)).file, media: mediaNamed },
  );
}

export async function planExport(job: ExportJob): Promise<ExportPlan> {
  const plan = await planProject(await projectOfJob(job), job);
  const [{ contents, keyframes, tracks }] = plan.outputs;
  const video = plan.video ?? { kind: 'copy', clip: job.source.clip, ranges: [[0, job.source.clip.numFrames - 1]] };
  // The caller has the source's own.
  const warnings = plan.warnings.filter((warning) => !job.source.warnings.includes(warning));
  return { ...plan, job, source: job.source, video, contents, keyframes, tracks, warnings };
}

export async function runExport(
  plan: ExportPlan,
  { output, ...options }: Omit<RunOptions, 'name' | 'create'> & { readonly output: OutputFile },
): Promise<ExportResult> {
  const { contents, keyframes, project, outputs } = plan;
  const whole = { ...plan, source: await project.source(), outputs: [{ ...outputs[0], contents, keyframes }] };
  try {
    return await runPlan(whole, { ...options, name: output.name, create: async () => output });
  } catch (error) {
    // The export may have failed before it asked for its file.
    await output.discard();
    throw error;
  }
}
