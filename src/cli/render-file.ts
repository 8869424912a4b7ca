import { dirname, extname, resolve } from 'node:path';
import { host } from '#host';
import type { Clip } from '../engine/clip.ts';
import { Engine } from '../engine/engine.ts';
import { anyOf, type FileArgument } from '../engine/params.ts';
import { companionName, openExtras } from '../export/extras.ts';
import { type Container, CONTAINERS } from '../export/job.ts';
import { planExport } from '../export/plan.ts';
import { runExport } from '../export/run.ts';
import { writeStepFile } from '../export/step-files.ts';
import type { DiagnosisOptions } from '../filters/fields/diagnosis/options.ts';
import { describeScan } from '../filters/fields/diagnosis/words.ts';
import { openSource } from '../media/open-source.ts';
import type { Source } from '../media/source.ts';
import { UserError } from '../platform/errors.ts';
import { checkOutput, createOutput } from '../platform/node/output.ts';
import { buildGraph } from '../recipe/graph.ts';
import { MAX_RECIPE_BYTES, parseRecipeText } from '../recipe/parse.ts';
import { diagnoseSource, stepsToFix } from '../recipe/presets.ts';
import type { Recipe } from '../recipe/schema.ts';
import { readText } from '../sidecars/text.ts';
import { withSharedFiles } from './shared-files.ts';
import { describeProgress, printWarnings, StatusLine } from './status.ts';

export interface RenderOptions extends DiagnosisOptions {
  readonly output: string;
  readonly recipe?: string;
  readonly clip?: readonly [name: string, path: string][];
  readonly threads?: number;
  readonly force?: boolean;
}

const MAX_FILE_ARGUMENT = 2 ** 26;
const AUTO = 'auto';

function containerOf(path: string): Container {
  const container = CONTAINERS.find((name) => extname(path).toLowerCase() === `.${name}`);
  if (!container)
    throw new UserError(`The output must end in ${anyOf(CONTAINERS.map((name) => `.${name}`))}, got ${path}.`);
  return container;
}

async function loadRecipe({ recipe: path, sample, threshold, parity }: RenderOptions): Promise<Recipe> {
  if (path !== AUTO && (sample ?? threshold ?? parity) !== undefined) {
    throw new UserError(`--sample, --threshold and --parity only work with -r ${AUTO}.`);
  }
  if (path === undefined || path === AUTO) return { version: 1 };
  const { text } = await readText(await host.open({ path }), { maxBytes: MAX_RECIPE_BYTES });
  return parseRecipeText(text, path);
}

async function loadArgument(path: string): Promise<FileArgument> {
  const file = await host.open({ path });
  if (file.size > MAX_FILE_ARGUMENT)
    throw new UserError(`${path} is larger than the 64 MiB that a filter's file can be.`);
  return { name: file.name, bytes: await file.read(0, file.size) };
}

export async function renderFile(video: string, further: readonly string[], options: RenderOptions): Promise<void> {
  const extraPaths = new Set(further.flatMap((path) => [path, companionName(path)]));
  const container = containerOf(options.output);
  const inputs = [video, ...extraPaths, ...(options.clip ?? []).map(([, path]) => path), options.recipe ?? ''];
  const rules = { force: options.force ?? false, inputs };
  await checkOutput(options.output, rules);
  let recipe = await loadRecipe(options);
  const extras = await openExtras(await Promise.all([...extraPaths].map((path) => host.open({ path }))));

  using status = new StatusLine();
  using engine = new Engine({ threads: options.threads });
  const opened: Source[] = [];
  async function open(name: string, path: string): Promise<Source> {
    const file = await host.open({ path });
    const settings = name === 'source' ? recipe.source : {};
    opened.push(await openSource(file, { ...settings, name, onProgress: status.percentage(`Reading ${file.name}`) }));
    return opened[opened.length - 1];
  }
  const besideRecipe = (name: string) => resolve(dirname(options.recipe ?? '.'), name);
  function readFile(name: string): Promise<FileArgument> {
    const path = besideRecipe(name);
    inputs.push(path);
    return loadArgument(path);
  }

  try {
    const source = await open('source', video);
    if (options.recipe === AUTO) {
      const diagnosis = await diagnoseSource(source, { engine, onProgress: status.percentage('Diagnosing') }, options);
      status.clear();
      console.error(`Scan: ${describeScan(diagnosis.verdict, diagnosis.fieldOrder)}.`);
      recipe = { ...recipe, steps: stepsToFix(diagnosis) };
    }
    const clips = new Map<string, Clip>();
    for (const [name, path] of options.clip ?? []) clips.set(name, (await open(name, path)).clip);
    const graph = await buildGraph(recipe, {
      engine,
      source: source.clip,
      clips,
      readFile,
      onProgress: status.percentage('Analysing'),
    });
    const job = { recipe, source, graph, container, extras };
    const plan = await planExport(await withSharedFiles(job, options.output, { engine, status, rules }));
    for (const { name } of plan.files) {
      if (besideRecipe(name) === resolve(options.output))
        throw new UserError(`A step cannot write ${name}: it is the output.`);
      await checkOutput(besideRecipe(name), rules);
    }
    status.clear();
    printWarnings([...opened.flatMap(({ warnings }) => warnings), ...plan.warnings]);
    const output = await createOutput(options.output, rules);
    const result = await runExport(plan, {
      engine,
      output,
      onProgress: (progress) => status.show(describeProgress(progress)),
    });
    for (const file of plan.files)
      await writeStepFile(file, await createOutput(besideRecipe(file.name), rules), { engine });
    status.clear();
    printWarnings(result.warnings);
    console.error(`Wrote ${options.output}: ${result.frames} frames, ${(result.bytes / 1e6).toFixed(1)} MB.`);
  } finally {
    for (const source of opened) source[Symbol.dispose]();
  }
}
