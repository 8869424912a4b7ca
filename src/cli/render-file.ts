import { dirname, extname, resolve } from 'node:path';
import { host } from '#host';
import type { Clip } from '../engine/clip.ts';
import { Engine } from '../engine/engine.ts';
import { anyOf, type FileArgument } from '../engine/params.ts';
import { companionName, openExtras } from '../output/extras.ts';
import { type Container, CONTAINERS } from '../output/job.ts';
import { type ExportPlan, planExport } from '../output/plan.ts';
import { runExport } from '../output/run.ts';
import { writeStepFile } from '../output/step-files.ts';
import { type DiagnosisOptions, isTuned } from '../filters/fields/diagnosis/options.ts';
import { openSource } from '../media/open-source.ts';
import type { Source } from '../media/source.ts';
import { UserError } from '../platform/errors.ts';
import { checkOutput, createOutput, type OutputRules } from '../platform/node/output.ts';
import { standardOutput } from '../platform/node/standard-output.ts';
import { buildGraph, type Graph } from '../project/graph.ts';
import type { PresetName } from '../project/preset-names.ts';
import { diagnoses, recipeFor } from '../project/presets.ts';
import type { Recipe } from '../project/schema.ts';
import { graphWith, type PipeOptions, recipeWith, STANDARD_OUTPUT, timecodesFile } from './pipe-options.ts';
import { besideRecipe, chooseRecipe, loadArgument } from './recipe-files.ts';
import { withSharedFiles } from './shared-files.ts';
import { describeLog, describeProgress, printWarnings, StatusLine } from './status.ts';

export interface RenderOptions extends DiagnosisOptions, PipeOptions {
  readonly output: string;
  readonly recipe?: string;
  readonly clip?: readonly [name: string, path: string][];
  readonly threads?: number;
  readonly force?: boolean;
}

function containerOf(path: string): Container {
  if (path === STANDARD_OUTPUT) {
    if (process.stdout.isTTY) throw new UserError('-o - writes raw video, so pipe it into a program or a file.');
    return 'y4m';
  }
  const container = CONTAINERS.find((name) => extname(path).toLowerCase() === `.${name}`);
  if (!container)
    throw new UserError(`The output must end in ${anyOf(CONTAINERS.map((name) => `.${name}`))}, got ${path}.`);
  return container;
}

function checkTuning(choice: Recipe | PresetName, options: DiagnosisOptions): void {
  if (isTuned(options) && !diagnoses(choice)) {
    throw new UserError(
      '--sample, --threshold and --parity only work with -r auto, or another preset that fixes interlacing.',
    );
  }
}

/** What the stages of one run share. */
interface Run {
  readonly options: RenderOptions;
  readonly engine: Engine;
  readonly status: StatusLine;
  readonly rules: OutputRules & { readonly inputs: string[] };
}

async function fitRecipe(
  choice: Recipe | PresetName,
  source: Source,
  { engine, status, options }: Run,
): Promise<Recipe> {
  const context = { engine, onProgress: status.percentage('Diagnosing') };
  const { recipe, notes } = await recipeFor(choice, source, context, options);
  status.clear();
  for (const note of notes) console.error(note);
  return recipe;
}

function graphOf(
  recipe: Recipe,
  source: Source,
  clips: Map<string, Clip>,
  { engine, status, options, rules }: Run,
): Promise<Graph> {
  function readFile(name: string): Promise<FileArgument> {
    const path = besideRecipe(options.recipe, name);
    rules.inputs.push(path);
    return loadArgument(path);
  }
  return buildGraph(recipe, {
    engine,
    source: source.clip,
    clips,
    readFile,
    pluginFolder: dirname(options.recipe ?? '.'),
    onProgress: status.percentage('Analysing'),
    onLog: (entry) => status.print(describeLog(entry)),
  });
}

/** Writes the video, then the files that its steps make. */
async function writeOutputs(plan: ExportPlan, { engine, status, options, rules }: Run): Promise<void> {
  const files = plan.files.map((file) => ({ file, path: besideRecipe(options.recipe, file.name) }));
  const { timecodes } = options;
  if (timecodes) files.push({ file: timecodesFile(timecodes, plan.video.clip), path: resolve(timecodes) });
  for (const { file, path } of files) {
    if (path === resolve(options.output)) throw new UserError(`${file.name} cannot be written: it is the output.`);
    await checkOutput(path, rules);
  }
  const piped = options.output === STANDARD_OUTPUT;
  const output = piped ? standardOutput : await createOutput(options.output, rules);
  const result = await runExport(plan, {
    engine,
    output,
    onProgress: (progress) => status.show(describeProgress(progress)),
    onShortage: (warning) => printWarnings([warning]),
  });
  for (const { file, path } of files) await writeStepFile(file, await createOutput(path, rules), { engine });
  status.clear();
  printWarnings(result.warnings);
  if (result.resumedFrames > 0) console.error(`Resumed: ${result.resumedFrames} frames were kept from an earlier run.`);
  console.error(
    `Wrote ${piped ? output.name : options.output}: ${result.frames} frames, ${(result.bytes / 1e6).toFixed(1)} MB.`,
  );
}

export async function renderFile(video: string, further: readonly string[], options: RenderOptions): Promise<void> {
  const container = containerOf(options.output);
  const extraPaths = [...new Set(further.flatMap((path) => [path, companionName(path)]))];
  const inputs = [video, ...extraPaths, ...(options.clip ?? []).map(([, path]) => path), options.recipe ?? ''];
  const rules = { force: options.force ?? false, inputs };
  if (options.output !== STANDARD_OUTPUT) await checkOutput(options.output, rules);
  const choice = await chooseRecipe(options.recipe);
  checkTuning(choice, options);
  const extras = await openExtras(await Promise.all(extraPaths.map((path) => host.open({ path }))));

  using status = new StatusLine();
  using engine = new Engine({ threads: options.threads });
  const run = { options, engine, status, rules };
  const opened: Source[] = [];
  async function open(name: string, path: string, settings?: Recipe['source']): Promise<Source> {
    const file = await host.open({ path });
    opened.push(await openSource(file, { ...settings, name, onProgress: status.percentage(`Reading ${file.name}`) }));
    return opened[opened.length - 1];
  }

  try {
    const source = await open('source', video, typeof choice === 'string' ? undefined : choice.source);
    const clips = new Map<string, Clip>();
    for (const [name, path] of options.clip ?? []) clips.set(name, (await open(name, path)).clip);
    const recipe = recipeWith(await fitRecipe(choice, source, run), options, container === 'y4m');
    const graph = graphWith(await graphOf(recipe, source, clips, run), options);
    const job = { recipe, source, graph, container, extras, inputs: opened.slice(1).map(({ file }) => file) };
    const plan = await planExport(await withSharedFiles(job, options.output, run));
    status.clear();
    printWarnings([...opened.flatMap(({ warnings }) => warnings), ...plan.warnings]);
    await writeOutputs(plan, run);
  } finally {
    for (const source of opened) source[Symbol.dispose]();
  }
}
