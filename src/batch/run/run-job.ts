// Carries out one job. Its project gets the user's edits, its fonts and the batch's recipe, and is then exported
// like any other.
import { isMp4Like } from '../../output/containers.ts';
import type { Container, Plan, PlanOptions } from '../../output/model.ts';
import { needsFrames, planProject } from '../../output/plan.ts';
import { runPlan } from '../../output/run.ts';
import { writeStepFile } from '../../output/step-files.ts';
import { UserError } from '../../platform/errors.ts';
import { safeName } from '../../platform/file-names.ts';
import type { InputFile, OutputFile } from '../../platform/files.ts';
import { extensionOf, joinPath, nameOf, parentOf, stemOf } from '../../platform/folders.ts';
import { listed } from '../../platform/words.ts';
import { buildGraph, type GraphInputs } from '../../project/graph.ts';
import { playsAnywhere } from '../../project/preset-names.ts';
import { recipeFor } from '../../project/presets.ts';
import { type OpenProject, openProject } from '../../project/project.ts';
import type { Recipe } from '../../project/schema.ts';
import { chooseFonts } from '../fonts/choose.ts';
import type { FontPlace } from '../../sidecars/fonts/match.ts';
import { identify, type Identity } from '../identity.ts';
import { guessesIn } from '../inspect.ts';
import { loadKind } from '../kinds.ts';
import { folded, partsOf } from '../../platform/paths.ts';
import type { PlannedJob } from '../job.ts';
import { type JobProgress, NO_OUTPUT, type Outcome } from '../queue.ts';
import { stampedMp4, withStamp } from '../stamp.ts';
import { addedInputs, withRepairs, withTrackEdits } from '../tracks.ts';
import { treatedRecipe, treatmentOf } from '../treatment.ts';
import { JobFiles } from './job-files.ts';
import { checkNotSource, type PlaceContext, placeOf } from './outputs.ts';
import { copyFile, type Meter, nameByChecksum, stageFor, wantsChecksum } from './whole-files.ts';

/** A template's WebM is a remux by mkvmerge's rules, which its own recipe asks for. */
function containerOf({ output }: PlannedJob, { matroska }: Recipe): Container {
  const extension = extensionOf(output);
  if (extension === 'webm') return matroska?.webm ? 'mkv' : extension;
  return extension === 'mp4' || extension === 'mov' ? extension : 'mkv';
}

/** What a recipe needs of the front end. */
export interface RecipeContext extends Omit<GraphInputs, 'source' | 'previous' | 'signal' | 'onProgress'> {
  /** Opens a file that the recipe adds to every video. */
  openFile(name: string): Promise<InputFile>;
  /** Links the recipe's shared parts to their files, which lie beside the output at `path`. */
  linkShared?(project: OpenProject, options: PlanOptions, path: string): Promise<OpenProject>;
}

export interface RunContext extends PlaceContext {
  readonly recipes: RecipeContext;
  readonly fontPlaces: readonly FontPlace[];
  readonly signal?: AbortSignal;
  onProgress(progress: JobProgress): void;
}

class Run implements Disposable {
  readonly warnings = new Set<string>();
  readonly notes: string[] = [];
  private readonly files: JobFiles;

  constructor(
    private readonly job: PlannedJob,
    private readonly identity: Identity,
    private readonly context: RunContext,
  ) {
    this.files = new JobFiles(job, context.folder, context.recipes.openFile, context.fontPlaces);
    job.warnings.forEach(this.warn);
  }

  /** Returns the paths that it wrote. */
  async write(): Promise<string[]> {
    const { job, context } = this;
    if (!job.copy) return this.export(await this.plan(await this.open()));
    await copyFile(await context.folder.open(job.inputs[0]), await this.create(job.output), this.meter('Copying'));
    return [job.output];
  }

  [Symbol.dispose](): void {
    this.files[Symbol.dispose]();
    this.context.recipes.engine.clearCache();
  }

  private readonly warn = (message: string): void => void this.warnings.add(message);

  private meter(activity: string): Meter {
    const { signal, onProgress } = this.context;
    return { signal, onProgress: (fraction) => onProgress({ activity, fraction }) };
  }

  private async create(path: string): Promise<OutputFile> {
    const { outputs, force = false } = this.context;
    await checkNotSource(path, this.job, this.identity, this.context);
    return outputs.create(path, { force });
  }

  /** The inputs stay open from one recipe to the next. */
  private openWith(recipe: Recipe): Promise<OpenProject> {
    return openProject({ inputs: this.job.project.inputs, recipe }, this.files, this.meter('Reading'));
  }

  private async open(): Promise<OpenProject> {
    const { job, files } = this;
    const given = treatmentOf(job)?.recipe;
    // A preset or a recipe decides how the inputs are read, and by default counts from the first picture.
    const { source, timing }: Partial<Recipe> = typeof given === 'string' ? {} : (given ?? job.project.recipe);
    const options = { ...source, storedOnly: timing === 'stored', ...this.meter('Reading') };
    const media = await (await loadKind(job.kind)).open?.(job, { folder: this.context.folder, files, options });
    media?.forEach((each, name) => files.hold(name, each));
    const own = await this.openWith({ ...job.project.recipe, source, timing });
    const edited = { ...own, recipe: withTrackEdits(own.recipe, own.sequences, job.trackEdits) };
    const treated = await this.treated(edited);
    return this.openWith(withStamp(await this.withFonts(treated), this.identity));
  }

  private async treated(project: OpenProject): Promise<OpenProject> {
    const { job, context } = this;
    const treatment = treatmentOf(job);
    if (!treatment) return project;
    const analysis = { engine: context.recipes.engine, ...this.meter('Diagnosing') };
    const fitted = await recipeFor(treatment.recipe, project, analysis, treatment.diagnosis);
    const { sequences } = project;
    const [own, given] =
      typeof treatment.recipe === 'string'
        ? [withRepairs(project.recipe, sequences, fitted.recipe), { ...fitted.recipe, tracks: undefined }]
        : [project.recipe, fitted.recipe];
    const { recipe, warnings } = treatedRecipe(own, given, sequences, addedInputs(job));
    this.notes.push(...fitted.notes);
    warnings.forEach(this.warn);
    return this.openWith(
      playsAnywhere(treatment.recipe) && containerOf(job, recipe) === 'mp4' ? { ...recipe, plays: 'anywhere' } : recipe,
    );
  }

  private async withFonts(project: OpenProject): Promise<Recipe> {
    const { recipe } = project;
    const { signal, onProgress } = this.context;
    if (!this.job.fonts) return recipe;
    onProgress({ activity: 'Finding fonts', fraction: 0 });
    const choice = await chooseFonts(project, this.files.fontPlaces(), { signal });
    if (!choice) return recipe;
    choice.warnings.forEach(this.warn);
    const used = new Set(choice.matches.flatMap(({ file }) => file?.name ?? []));
    if (used.size > 0) this.notes.push(`Fonts: ${listed([...used])}.`);
    if (choice.dropped.length > 0) this.notes.push(`Unused fonts left out: ${listed(choice.dropped)}.`);
    const added = choice.added.map((file) => ({ file: this.files.add(file) }));
    return { ...recipe, inputs: choice.inputs, attachments: [...(recipe.attachments ?? []), ...added] };
  }

  private async plan(project: OpenProject): Promise<Plan> {
    const { recipes } = this.context;
    const container = containerOf(this.job, project.recipe);
    const source = needsFrames(project, container) ? await project.source() : undefined;
    if (!source) return planProject(project, { container });
    const { clip, keyframes, clipFor } = source;
    const graph = await buildGraph(project.recipe, {
      ...recipes,
      ...this.meter('Analysing'),
      source: clip,
      keyframes,
      clipFor,
    });
    const options = { container, graph } as const;
    const linked = project.recipe.shared?.length
      ? await recipes.linkShared?.(project, options, this.job.output)
      : undefined;
    return planProject(linked ?? project, options);
  }

  private async export(plan: Plan): Promise<string[]> {
    const { job, context } = this;
    const { outputs, signal, onProgress } = context;
    const { engine } = context.recipes;
    const pathOf = (name: string) => joinPath(parentOf(job.output), name);
    const stages: string[] = [];
    const create = async (name: string) => {
      // A file's checksum is known only once it is whole.
      const output = wantsChecksum(job)
        ? await outputs.create(stages[stages.push(stageFor(pathOf(name))) - 1], { force: true })
        : await this.create(pathOf(name));
      return isMp4Like(plan.container) ? stampedMp4(output, this.identity) : output;
    };
    const activity = plan.video && plan.video.kind !== 'copy' ? 'Encoding' : 'Copying';
    onProgress({ activity, fraction: 0 });
    try {
      const { names, warnings, resumedFrames } = await runPlan(plan, {
        ...{ engine, signal, create, name: nameOf(job.output), onShortage: this.warn },
        onProgress: ({ fraction, speed, secondsLeft, checked }) =>
          onProgress(
            checked === undefined
              ? { activity, fraction, speed, secondsLeft }
              : { activity: 'Checking', fraction: checked },
          ),
      });
      for (const file of plan.files) {
        const name = safeName(`${stemOf(job.output)}.${partsOf(file.name).at(-1)}`);
        await writeStepFile(file, await this.create(pathOf(name)), { engine, signal });
      }
      [...guessesIn(plan.project.sequences), ...plan.warnings, ...warnings].forEach(this.warn);
      this.notes.push(...plan.notes.filter((note) => !this.warnings.has(note)));
      if (resumedFrames > 0) this.notes.push(`${resumedFrames} frames were kept from an earlier run.`);
      const paths: string[] = [];
      for (const name of names) paths.push(await this.finished(pathOf(name)));
      return paths;
    } finally {
      await Promise.allSettled(stages.map((path) => outputs.remove(path)));
    }
  }

  /** Gives a written file its checksum and its time. Returns its path. */
  private async finished(path: string): Promise<string> {
    const { outputs } = this.context;
    const { date } = this.job.project.recipe;
    const named = wantsChecksum(this.job)
      ? await nameByChecksum(path, outputs, this.meter('Working out the CRC'))
      : path;
    if (date !== undefined) await outputs.setModified?.(named, Date.parse(date));
    return named;
  }
}

/** Throws if the job fails, and then leaves no file of it. */
export async function runJob(job: PlannedJob, context: RunContext): Promise<Outcome> {
  if (job.problem) throw new UserError(job.problem);
  const identity = await identify(job, context.folder);
  const { output, existing, skipped, warnings } = await placeOf(job, identity, context);
  if (skipped) return { ...NO_OUTPUT, state: 'skipped', outputs: existing, warnings };
  const placed = { ...job, output, warnings: [...job.warnings, ...warnings] };
  using run = new Run(placed, identity, { ...context, force: context.force || existing.length > 0 });
  const written = await run.write();
  // An earlier file with another checksum in its name has been replaced just as much.
  const replaced = wantsChecksum(job)
    ? existing.filter((old) => !written.some((path) => folded(path) === folded(old)))
    : [];
  for (const path of replaced) await context.outputs.remove(path);
  return { state: 'done', outputs: written, warnings: [...run.warnings], notes: run.notes };
}
