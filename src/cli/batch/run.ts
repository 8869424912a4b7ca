import { appendFile, realpath } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import type { OptionValues } from 'commander';
import { KIND_NAMES, type KindName, KINDS } from '../../batch/kinds.ts';
import { type Plan, planBatch, type PlanRequest, withoutExcluded, withoutOutputs } from '../../batch/plan.ts';
import { type JobProgress, logLines, type Outcome, runQueue, summaryOf } from '../../batch/queue.ts';
import { type RecipeContext, runJob, type RunContext } from '../../batch/run/run-job.ts';
import { counted } from '../../platform/words.ts';
import { Engine } from '../../engine/engine.ts';
import { type DiagnosisOptions, isTuned } from '../../filters/fields/diagnosis/options.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { explained, makeFolder } from '../../platform/node/file-errors.ts';
import { openDirectory, outputDirectory } from '../../platform/node/folders.ts';
import { openPath } from '../../platform/node/input.ts';
import { diagnoses } from '../../project/presets.ts';
import { besideRecipe, chooseRecipe, loadArgument } from '../recipe-files.ts';
import { withSharedFiles } from '../shared-files.ts';
import { describeLog, printWarnings, StatusLine } from '../status.ts';
import { type FontOptions, fontPlaces } from '../font-places.ts';
import { KIND_OPTIONS } from './kind-options.ts';
import { printPlan } from './print-plan.ts';

export interface BatchOptions extends OptionValues, DiagnosisOptions, FontOptions {
  readonly output: string;
  readonly recipe?: string;
  readonly dryRun?: boolean;
  readonly force?: boolean;
  readonly update?: boolean;
  readonly container?: PlanRequest['container'];
  readonly kind?: KindName;
  readonly flatten?: boolean;
  readonly exclude?: readonly string[];
  readonly rexclude?: string;
  readonly allFonts?: boolean;
  readonly log?: string;
  readonly threads?: number;
}

async function requestOf(options: BatchOptions): Promise<PlanRequest> {
  const given = KIND_NAMES.flatMap((kind) => {
    const option = KIND_OPTIONS[kind]?.options.find((each) => options[each.attributeName()] !== undefined);
    return option ? [{ kind, flag: option.long }] : [];
  });
  const [first, ...others] = [
    ...(options.kind ? [{ kind: options.kind, flag: `--kind ${options.kind}` }] : []),
    ...given,
  ];
  const clash = others.find(({ kind }) => kind !== first.kind);
  if (clash) throw new UserError(`${first.flag} and ${clash.flag} are for different kinds of folder.`);
  return {
    kind: first?.kind,
    settings: first && { [first.kind]: await KIND_OPTIONS[first.kind]?.settings(options) },
    flatten: options.flatten,
    allFonts: options.allFonts,
    container: options.container,
    treatment: options.recipe === undefined ? undefined : { recipe: await chooseRecipe(options.recipe) },
  };
}

function tuned(plan: Plan, { sample, threshold, parity }: DiagnosisOptions): Plan {
  const diagnosis = { sample, threshold, parity };
  if (!isTuned(diagnosis)) return plan;
  if (!plan.jobs.some(({ treatment }) => diagnoses(treatment?.recipe))) {
    throw new UserError(
      '--sample, --threshold and --parity only work with a camera card, or a preset such as -r auto.',
    );
  }
  return {
    ...plan,
    jobs: plan.jobs.map((job) => ({ ...job, treatment: job.treatment && { ...job.treatment, diagnosis } })),
  };
}

function describeProgress({ activity, fraction, speed }: JobProgress): string {
  return `${activity}, ${Math.floor(100 * fraction)}%${speed ? `, ${speed.toFixed(1)} frames a second` : ''}`;
}

function hintOn(outcomes: readonly Outcome[]): string {
  const skipped = outcomes.filter(({ state }) => state === 'skipped');
  if (skipped.length === 0) return '';
  // The only warning on a skipped job is that its file is out of date.
  const isOutdated = skipped.some(({ warnings }) => warnings.length > 0);
  return ` Add ${isOutdated ? '--update to make again what has changed, or ' : ''}--force to replace what exists.`;
}

/** Whether outputs can land in the folder that is read. */
async function holdsOutputs(root: string, output: string): Promise<boolean> {
  const [inner, outer] = await Promise.all([realpath(root), realpath(output).catch(() => undefined)]);
  return outer !== undefined && join(inner, sep).startsWith(join(outer, sep));
}

async function runAll(
  { jobs }: Plan,
  context: Pick<RunContext, 'folder' | 'outputs' | 'fontPlaces'>,
  options: BatchOptions,
) {
  const { log, output, force = false, update } = options;
  await explained('write', output, () => makeFolder(output));
  const record = async (lines: readonly string[]) =>
    log && explained('write', log, () => appendFile(log, lines.map((line) => `${line}\n`).join('')));
  await record([`Batch of ${new Date().toISOString()}`]);

  using status = new StatusLine();
  using engine = new Engine({ threads: options.threads });
  const recipes: RecipeContext = {
    engine,
    openFile: (name) => openPath(besideRecipe(options.recipe, name)),
    readFile: (name) => loadArgument(besideRecipe(options.recipe, name)),
    pluginFolder: dirname(options.recipe ?? '.'),
    onLog: (entry) => status.print(describeLog(entry)),
    async linkShared(project, planning, path) {
      await explained('write', join(output, path), () => makeFolder(dirname(join(output, path))));
      return withSharedFiles(project, planning, join(output, path), { engine, status, rules: { force, inputs: [] } });
    },
  };
  const outcomes: Outcome[] = [];
  const place = () => `[${outcomes.length + 1}/${jobs.length}]`;
  const onProgress = (progress: JobProgress) => status.show(`${place()} ${describeProgress(progress)}`);
  await runQueue({
    next: () => jobs.at(outcomes.length),
    run: (job) => runJob(job, { ...context, recipes, force, update, onProgress }),
    explain: (error) => (isUserError(error) ? error.message : String((error as Error).stack ?? error)),
    async finish(job, outcome) {
      const lines = logLines(job.output, outcome);
      status.clear();
      console.error(`${place()} ${lines.join('\n')}`);
      outcomes.push(outcome);
      await record(lines);
    },
  });
  console.error(`${summaryOf(outcomes)}.${hintOn(outcomes)}`);
  await record([`${summaryOf(outcomes)}.`]);
  if (outcomes.some(({ state }) => state === 'failed')) process.exitCode = 1;
}

export async function runBatch(given: string, options: BatchOptions): Promise<void> {
  const request = await requestOf(options);
  // A name may hold a comma itself.
  const exclude = options.exclude?.flatMap((names) => [names, ...names.split(',').map((name) => name.trim())]);
  const whole = await openDirectory(given, options.output);
  const wanted = withoutExcluded(whole, { exclude, rexclude: options.rexclude });
  const folder = (await holdsOutputs(whole.root, options.output)) ? await withoutOutputs(wanted, request) : wanted;
  const plan = tuned(await planBatch(folder, request), options);
  // Even a file that is excluded must not be written over.
  const context = {
    folder: whole,
    outputs: outputDirectory(options.output),
    fontPlaces: await fontPlaces(folder, options),
  };
  console.error(`${KINDS[plan.kind].title}: ${counted(plan.jobs, 'job')}. ${plan.encoding}`);
  printWarnings(plan.warnings);
  if (!options.dryRun) return runAll(plan, context, options);
  await printPlan(plan, { ...context, force: options.force, update: options.update });
  if (plan.jobs.some(({ problem }) => problem)) process.exitCode = 1;
}
