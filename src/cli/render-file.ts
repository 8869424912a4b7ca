import { basename, dirname, extname, resolve } from 'node:path';
import { host } from '#host';
import { Engine } from '../engine/engine.ts';
import { anyOf, type FileArgument } from '../engine/params.ts';
import { type DiagnosisOptions, isTuned } from '../filters/fields/diagnosis/options.ts';
import { type Media, picturesOf } from '../media/media.ts';
import { companionName, openMedia } from '../media/open-media.ts';
import { tiledClipsIn } from '../engine/tiling.ts';
import { timeSlowModels } from '../output/estimate.ts';
import { expectedSize } from '../output/expected-size.ts';
import { plannedNames } from '../output/files.ts';
import { type Container, CONTAINERS, type Plan } from '../output/model.ts';
import { planProject } from '../output/plan.ts';
import { runPlan } from '../output/run.ts';
import { writeStepFile } from '../output/step-files.ts';
import { formatBytes } from '../platform/bytes.ts';
import { UserError } from '../platform/errors.ts';
import type { OutputFile } from '../platform/files.ts';
import { checkOutput, createOutput, type OutputRules } from '../platform/node/output.ts';
import { standardOutput } from '../platform/node/standard-output.ts';
import { openWebFile } from '../platform/web-file.ts';
import { listed } from '../platform/words.ts';
import { buildGraph, type Graph } from '../project/graph.ts';
import type { JoinedSource } from '../project/join.ts';
import { playsAnywhere, type PresetName } from '../project/preset-names.ts';
import { diagnoses, recipeFor } from '../project/presets.ts';
import { type OpenProject, openProject, type ProjectFiles } from '../project/project.ts';
import type { Recipe } from '../project/schema.ts';
import { writesSeveralFiles } from '../project/settings.ts';
import { isVapourSynthName } from '../script/names.ts';
import { blankInput } from '../script/python/blank-input.ts';
import { fontPlacesNear } from './font-places.ts';
import { type DeliveryOptions, describeOffer, withDelivery } from './delivery-options.ts';
import { graphWith, type PipeOptions, recipeWith, STANDARD_OUTPUT, timecodesFile } from './pipe-options.ts';
import { besideRecipe, chooseRecipe, loadArgument } from './recipe-files.ts';
import { recipeOfVapourSynth, withScript } from './render-script.ts';
import { ScriptFolder } from './script-folder.ts';
import { withSharedFiles } from './shared-files.ts';
import { describeLog, describeModelTime, describeProgress, printWarnings, StatusLine } from './status.ts';

export interface RenderOptions extends DeliveryOptions, DiagnosisOptions, PipeOptions {
  readonly output: string;
  readonly recipe?: string;
  readonly clip?: readonly [name: string, path: string][];
  readonly arg?: Readonly<Record<string, string>>;
  readonly threads?: number;
  readonly force?: boolean;
  readonly estimate?: boolean;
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
  /** What Python can reach, and the recipe of a .vpy that is in the place of the video. */
  readonly folder: ScriptFolder;
  readonly script?: Recipe;
}

/** The command's own files go by the paths that were typed, and those that the recipe names lie beside it. */
function filesOf(typed: readonly string[], { options, rules }: Run): ProjectFiles {
  const pathOf = (name: string) => (typed.includes(name) ? name : besideRecipe(options.recipe, name));
  return {
    open(name) {
      rules.inputs.push(pathOf(name));
      if (isVapourSynthName(name)) return Promise.resolve(openWebFile(blankInput(basename(name))));
      return host.open({ path: pathOf(name) });
    },
    fontPlaces: (name) => fontPlacesNear(pathOf(name)),
  };
}

/** The name under which a recipe knows one of the command's files, so that the file is not added a second time. */
function nameInRecipe(path: string, recipe: Recipe, { options }: Run): string {
  const named = [...(recipe.tracks ?? []).flatMap(({ from }) => from.file ?? []), ...Object.keys(recipe.inputs ?? {})];
  return named.find((name) => besideRecipe(options.recipe, name) === resolve(path)) ?? path;
}

async function fitRecipe(
  choice: Recipe | PresetName,
  project: OpenProject,
  { engine, status, options }: Run,
): Promise<Recipe> {
  const context = { engine, onProgress: status.percentage('Diagnosing') };
  const { recipe, notes } = await recipeFor(choice, project, context, options);
  status.clear();
  for (const note of notes) console.error(note);
  return playsAnywhere(choice) && containerOf(options.output) === 'mp4' ? { ...recipe, plays: 'anywhere' } : recipe;
}

async function graphOf(
  recipe: Recipe,
  source: JoinedSource,
  further: ReadonlyMap<string, Media>,
  run: Run,
): Promise<Graph> {
  const { engine, status, options, rules, folder } = run;
  function readFile(name: string): Promise<FileArgument> {
    const path = besideRecipe(options.recipe, name);
    rules.inputs.push(path);
    return loadArgument(path);
  }
  const clips = [...further].map(async ([name, media]) => [name, (await picturesOf(media)).clip] as const);
  return buildGraph(recipe, {
    engine,
    source: source.clip,
    keyframes: source.keyframes,
    clipFor: source.clipFor,
    clips: new Map(await Promise.all(clips)),
    readFile,
    ...(recipe.python && { readFile: folder.readFile, listFolder: folder.listFolder, openClip: folder.openClip }),
    pluginFolder: dirname(options.recipe ?? '.'),
    onProgress: status.percentage('Analysing'),
    onLog: (entry) => status.print(describeLog(entry)),
  });
}

/** From this many frames on, samples add no more than a few hundredths to an encode's time. */
const LONG_EXPORT = 10_000;

/** A short export that nobody watches is done nearly as soon as its samples would be. */
const isWorthEstimating = ({ video }: Plan): boolean =>
  process.stderr.isTTY ||
  (video?.clip.numFrames ?? 0) >= LONG_EXPORT ||
  (video !== undefined && tiledClipsIn(video.clip).length > 0);

async function tellSize(plan: Plan, engine: Engine, status: StatusLine): Promise<void> {
  const { signal } = new AbortController();
  // Whatever stops a sample stops the export too, which says it better.
  const bytes = await expectedSize(plan, engine, signal).catch(() => undefined);
  const seconds = await timeSlowModels(plan, engine, signal).catch(() => undefined);
  if (seconds) status.print(describeModelTime(seconds));
  const isSeveral = writesSeveralFiles(plan.project.recipe) || plan.copies;
  if (bytes) status.print(`Expected size: about ${formatBytes(bytes)}${isSeveral ? ' in all' : ''}.`);
}

/** Writes the video, then the files that its steps make. */
async function writeOutputs(plan: Plan, { engine, status, options, rules }: Run): Promise<void> {
  // Python's folder is only for reading.
  const neighbour = plan.project.recipe.python ? options.output : options.recipe;
  const files = plan.files.map((file) => ({ file, path: besideRecipe(neighbour, file.name) }));
  const { timecodes, output: name } = options;
  if (timecodes && plan.video)
    files.push({ file: timecodesFile(timecodes, plan.video.clip), path: resolve(timecodes) });
  for (const { file, path } of files) {
    if (path === resolve(name)) throw new UserError(`${file.name} cannot be written: it is the output.`);
    await checkOutput(path, rules);
  }
  const piped = name === STANDARD_OUTPUT;
  // A name that is taken should stop the export now, and not after the files before it are encoded.
  for (const path of piped ? [] : plannedNames(plan, name)) await checkOutput(path, rules);
  let told: Promise<void> | undefined;
  // Samples take a while, so they wait until it is known that the output can be written.
  async function create(path: string): Promise<OutputFile> {
    const output = await createOutput(path, rules);
    if (options.estimate ?? isWorthEstimating(plan)) await (told ??= tellSize(plan, engine, status));
    return output;
  }
  const result = await runPlan(plan, {
    engine,
    name,
    create: piped ? async () => standardOutput : create,
    onProgress: (progress) => status.show(describeProgress(progress)),
    onShortage: (warning) => printWarnings([warning]),
  });
  for (const { file, path } of files) await writeStepFile(file, await createOutput(path, rules), { engine });
  status.clear();
  printWarnings(result.warnings);
  if (result.resumedFrames > 0) console.error(`Resumed: ${result.resumedFrames} frames were kept from an earlier run.`);
  const written = piped ? standardOutput.name : listed(result.names);
  const frames = result.frames > 0 ? `${result.frames} frames, ` : '';
  console.error(`Wrote ${written}: ${frames}${formatBytes(result.bytes)}.`);
}

async function planOf(
  opened: OpenProject,
  choice: Recipe | PresetName,
  further: ReadonlyMap<string, Media>,
  run: Run,
): Promise<Plan> {
  const { options } = run;
  const container = containerOf(options.output);
  // Only a recipe that lists its tracks is taken to mean a file with no pictures.
  if (!opened.recipe.tracks) await picturesOf(opened.sequences[0][0].media);
  const source = await opened.source();
  if (!source)
    return planProject({ ...opened, recipe: withDelivery(opened.recipe, options, container) }, { container });
  const fitted = withDelivery(withScript(await fitRecipe(choice, opened, run), run.script), options, container);
  const recipe = recipeWith(fitted, options, container === 'y4m');
  const planning = {
    container,
    clips: further,
    graph: graphWith(await graphOf(recipe, source, further, run), options),
  };
  return planProject(await withSharedFiles({ ...opened, recipe }, planning, options.output, run), planning);
}

/** `given` takes the place of what `options.recipe` holds. */
export async function renderFile(
  video: string,
  extras: readonly string[],
  options: RenderOptions,
  given?: Recipe,
): Promise<void> {
  containerOf(options.output);
  const typed = [video, ...extras.flatMap((path) => [path, companionName(path)])];
  const inputs = [...typed, ...(options.clip ?? []).map(([, path]) => path), options.recipe ?? ''];
  const rules = { force: options.force ?? false, inputs };
  const choice = given ?? (await chooseRecipe(options.recipe));
  const recipe: Recipe = typeof choice === 'string' ? { version: 2 } : choice;
  const isPiped = options.output === STANDARD_OUTPUT;
  if (isPiped && writesSeveralFiles(recipe)) throw new UserError('-o - writes one stream, so it cannot be split.');
  if (isPiped && recipe.copies?.length) throw new UserError('-o - writes one stream, so it can have no copies.');
  if (!isPiped && !writesSeveralFiles(recipe)) await checkOutput(options.output, rules);
  checkTuning(choice, options);
  if (options.arg && !isVapourSynthName(video)) throw new UserError('-a only works with a .vpy script.');
  // A mistake in the flags should not wait for a diagnosis.
  withDelivery(recipe, options, containerOf(options.output));

  using status = new StatusLine();
  using engine = new Engine({ threads: options.threads });
  const isScript = isVapourSynthName(video);
  using folder = new ScriptFolder(isScript ? video : (options.recipe ?? '.'), options.arg ?? {}, inputs);
  const { further } = folder;
  const script = isScript ? await recipeOfVapourSynth(video, folder, { engine, status }) : undefined;
  const main = script?.python?.source === undefined ? video : folder.videoPath(script.python.source);
  typed.push(main);
  const run = { options, engine, status, rules, folder, script };
  const reading = (fraction: number, path: string) => status.percentage(`Reading ${basename(path)}`)(fraction);
  const isCompanion = (path: string) => extras.some((other) => other !== path && companionName(other) === path);
  const names = [main, ...new Set(extras.filter((path) => !isCompanion(path)))].map((path) =>
    nameInRecipe(path, recipe, run),
  );
  const files = filesOf(
    typed.filter((path) => nameInRecipe(path, recipe, run) === path),
    run,
  );
  using project = await openProject({ inputs: names, recipe: withScript(recipe, script) }, files, {
    onProgress: reading,
  });
  for (const [name, path] of options.clip ?? [])
    further.set(
      name,
      await openMedia(await host.open({ path }), { name, onProgress: (fraction) => reading(fraction, path) }),
    );
  const plan = await planOf(project, choice, further, run);
  status.clear();
  for (const note of plan.notes) console.error(note);
  printWarnings([...[...further.values()].flatMap(({ warnings }) => warnings), ...plan.warnings]);
  for (const line of new Set(plan.offers.map(describeOffer))) console.error(line);
  await writeOutputs(plan, run);
}
