// Carries out one job: a copy, a mux, an export, or a mux and then an export of that.
import { openMatroska } from '../../matroska/reader.ts';
import { type OpenOptions, openSource } from '../../media/open-source.ts';
import { supplyOf } from '../../media/tracks/supply.ts';
import type { MuxEnvironment } from '../../dialects/mkvmerge/environment.ts';
import { safeName } from '../../platform/file-names.ts';
import { selects } from '../../dialects/mkvmerge/inputs.ts';
import { makesSeveralFiles, type MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { runMux } from '../../dialects/mkvmerge/run.ts';
import { UserError } from '../../platform/errors.ts';
import type { OutputFile } from '../../platform/files.ts';
import { type Folder, joinPath, nameOf, type OutputFolder, parentOf, stemOf } from '../../platform/folders.ts';
import { openFontBearers } from '../fonts/choose.ts';
import type { FontPlace } from '../fonts/match.ts';
import type { Treatment } from '../job.ts';
import type { OpenedJob } from '../kind.ts';
import { loadKind } from '../kinds.ts';
import { folded, partsOf } from '../names.ts';
import type { PlannedJob } from '../plan.ts';
import { type JobProgress, NO_OUTPUT, type Outcome } from '../queue.ts';
import { listed } from '../../platform/words.ts';
import { exportSource, type ExportTask, type Workshop } from './export.ts';
import { extrasOf, onlyAdds } from './extras.ts';
import { JobInputs } from './inputs.ts';
import {
  checkNotSource,
  copyFile,
  existingOutputs,
  type Meter,
  nameByChecksum,
  stageFor,
  wantsChecksum,
} from './outputs.ts';

export interface RunContext {
  readonly folder: Folder;
  readonly outputs: OutputFolder;
  readonly workshop: Workshop;
  readonly fontPlaces: readonly FontPlace[];
  /** Runs a job whose output is there already. */
  readonly force: boolean;
  readonly signal?: AbortSignal;
  onProgress(progress: JobProgress): void;
}

const COPY: Treatment = { recipe: 'remux-only' };

class Run {
  readonly warnings = new Set<string>();
  readonly notes: string[] = [];
  /** The paths that the job's outputs are meant to have. */
  private readonly created: string[] = [];
  private readonly stages: string[] = [];
  private readonly inputs: JobInputs;

  constructor(
    private readonly job: PlannedJob,
    private readonly context: RunContext,
  ) {
    this.inputs = new JobInputs(job, context.folder);
    job.warnings.forEach(this.warn);
  }

  /** Returns the paths that it wrote. */
  async write(): Promise<string[]> {
    const { job, context } = this;
    try {
      if (job.copy) await copyFile(await this.inputs.open(job.inputs[0]), await this.create(), this.meter('Copying'));
      else await this.assemble();
      const paths: string[] = [];
      for (const path of this.created) {
        const named = wantsChecksum(job)
          ? await nameByChecksum(stageFor(path, 'crc'), path, context.outputs, this.meter('Working out the CRC'))
          : path;
        if (this.inputs.job.date !== undefined) await context.outputs.setModified?.(named, this.inputs.job.date);
        paths.push(named);
      }
      return paths;
    } finally {
      await Promise.allSettled(this.stages.map((path) => context.outputs.remove(path)));
    }
  }

  private readonly warn = (message: string): void => void this.warnings.add(message);

  private meter(activity: string): Meter {
    const { signal, onProgress } = this.context;
    return { signal, onProgress: (fraction) => onProgress({ activity, fraction }) };
  }

  private stage(path: string): Promise<OutputFile> {
    this.stages.push(path);
    return this.context.outputs.create(path, { force: true });
  }

  private async createFile(path: string): Promise<OutputFile> {
    const { outputs, folder, force } = this.context;
    await checkNotSource(path, outputs, this.job, folder);
    return outputs.create(path, { force });
  }

  private readonly create = (name = nameOf(this.job.output)): Promise<OutputFile> => {
    const path = joinPath(parentOf(this.job.output), name);
    this.created.push(path);
    return wantsChecksum(this.job) ? this.stage(stageFor(path, 'crc')) : this.createFile(path);
  };

  private get sourceOptions(): OpenOptions {
    const recipe = this.job.treatment?.recipe;
    return { ...(typeof recipe === 'object' && recipe.source), ...this.meter('Reading') };
  }

  private async assemble(): Promise<void> {
    const { job, inputs, warn } = this;
    const { folder, signal } = this.context;
    const kind = await loadKind(job.kind);
    const opened: OpenedJob =
      (await kind.open?.(job, { folder, open: inputs.open, warn, sourceOptions: this.sourceOptions, signal })) ?? {};
    inputs.job = opened.job ?? job;
    const { date, treatment = COPY } = inputs.job;
    const environment: MuxEnvironment = {
      ...{ open: inputs.open, create: this.create, sources: opened.sources, warn, note: warn, signal },
      date: date === undefined ? undefined : new Date(date),
      progress: this.meter('Copying').onProgress,
    };
    const plan = { ...(await this.withFonts(inputs.plan(), environment)), output: nameOf(job.output) };
    if (treatment.recipe === COPY.recipe) return void (await runMux(plan, environment));
    if (makesSeveralFiles(plan)) throw new UserError('A template that splits its output cannot be used with a recipe.');
    if (opened.sources || !onlyAdds(plan)) return this.muxThenExport(plan, environment);
    await this.exportAdding(plan, environment);
  }

  private async withFonts(plan: MuxPlan, environment: MuxEnvironment): Promise<MuxPlan> {
    if (!this.job.fonts) return plan;
    this.context.onProgress({ activity: 'Finding fonts', fraction: 0 });
    const bearers = await openFontBearers(plan, environment);
    const choice = await this.inputs.chooseFonts(plan, bearers, this.context.fontPlaces, environment);
    if (!choice) return plan;
    choice.warnings.forEach(this.warn);
    const used = new Set(choice.matches.flatMap(({ file }) => file?.name ?? []));
    const unused = bearers.flatMap(({ index, source }) =>
      choice.inherited[index].unused.map((place) => source.attachments[place].name),
    );
    if (used.size > 0) this.notes.push(`Fonts: ${listed([...used])}.`);
    if (unused.length > 0) this.notes.push(`Unused fonts left out: ${listed(unused)}.`);
    return this.inputs.withFonts(plan, bearers, choice);
  }

  private export(task: Pick<ExportTask, 'source' | 'extras' | 'adjust'>): Promise<void> {
    const { output } = this.job;
    const { workshop, signal, onProgress } = this.context;
    const beside = (name: string) => joinPath(parentOf(output), safeName(`${stemOf(output)}.${partsOf(name).at(-1)}`));
    return exportSource(
      {
        ...{ ...task, signal, onProgress, path: output, warn: this.warn, create: this.create },
        treatment: this.inputs.job.treatment ?? COPY,
        createBeside: (name) => this.createFile(beside(name)),
        note: (message) => this.notes.push(message),
      },
      workshop,
    );
  }

  private async exportAdding(plan: MuxPlan, environment: MuxEnvironment): Promise<void> {
    using source = await openSource(await environment.open(plan.inputs[0].file), this.sourceOptions);
    const own = (await supplyOf(source)).attachments;
    const dropped = own.filter((_, place) => !selects(plan.inputs[0].attachments, place + 1));
    await this.export({
      source,
      extras: await extrasOf(plan, environment),
      adjust: ({ info, attachments, ...rest }) => ({
        ...rest,
        info: { ...info, title: plan.title ?? info.title, date: environment.date ?? info.date },
        attachments: attachments.filter((attachment) => !dropped.includes(attachment)),
      }),
    });
  }

  /** Delays, joins and choices of tracks are the muxer's work, so a recipe is applied to what that writes. */
  private async muxThenExport(plan: MuxPlan, environment: MuxEnvironment): Promise<void> {
    const path = stageFor(this.job.output, 'muxed');
    await runMux(plan, { ...environment, create: () => this.stage(path) });
    const file = { ...(await this.context.outputs.open(path)), name: nameOf(this.job.inputs[0]) };
    const { uid, previousUid, nextUid, families } = (await openMatroska(file)).info;
    using source = await openSource(file, this.sourceOptions);
    await this.export({
      source,
      extras: [],
      adjust: (contents) => ({
        ...contents,
        info: { uid, previousUid, nextUid, families, ...contents.info, date: environment.date },
      }),
    });
  }
}

/** Throws if the job fails, and then leaves no file of it. */
export async function runJob(job: PlannedJob, context: RunContext): Promise<Outcome> {
  const { outputs, folder, force } = context;
  if (job.problem) throw new UserError(job.problem);
  const existing = await existingOutputs(job, outputs);
  for (const path of existing) await checkNotSource(path, outputs, job, folder);
  if (existing.length > 0 && !force) return { ...NO_OUTPUT, state: 'skipped', outputs: existing };
  const run = new Run(job, context);
  const written = await run.write();
  // An earlier file with another checksum in its name has been replaced just as much.
  const replaced = wantsChecksum(job)
    ? existing.filter((old) => !written.some((path) => folded(path) === folded(old)))
    : [];
  for (const path of replaced) await outputs.remove(path);
  return { state: 'done', outputs: written, warnings: [...run.warnings], notes: run.notes };
}
