import { extname } from 'node:path';
import { host } from '#host';
import { Engine } from '../../src/engine/engine.ts';
import type { Container } from '../../src/output/model.ts';
import { openExtras, planExport, runExport } from '../../src/api/export-job.ts';
import { openSource } from '../../src/media/open-source.ts';
import { createOutput } from '../../src/platform/node/output.ts';
import { buildGraph } from '../../src/project/graph.ts';
import { parseRecipe } from '../../src/project/parse.ts';

/** Exports within the test's own process, which is quicker than the command. Gives the warnings. */
export async function render(
  input: string,
  path: string,
  settings: object,
  {
    extras = [],
    threads = 1,
    ...options
  }: Partial<Parameters<typeof runExport>[1]> & { extras?: string[]; threads?: number } = {},
) {
  const recipe = parseRecipe({ version: 1, ...settings }, 'recipe');
  using engine = new Engine({ threads });
  using source = await openSource(await host.open({ path: input }), recipe.source);
  const graph = await buildGraph(recipe, {
    engine,
    source: source.clip,
    clipFor: source.clipFor,
    readFile: () => Promise.reject(new Error('no files')),
  });
  const opened = await openExtras(await Promise.all(extras.map((extra) => host.open({ path: extra }))));
  const plan = await planExport({
    recipe,
    source,
    graph,
    container: extname(path).slice(1) as Container,
    extras: opened,
  });
  const output = options.output ?? (await createOutput(path, { force: true, inputs: [] }));
  const result = await runExport(plan, { engine, output, ...options });
  return [...plan.warnings, ...result.warnings];
}
