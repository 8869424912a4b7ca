import { host } from '#host';
import { Engine } from '../../src/engine/engine.ts';
import { planExport, runExport } from '../../src/api/export-job.ts';
import { openSource } from '../../src/media/open-source.ts';
import { createHandleOutput } from '../../src/platform/browser/output.ts';
import { buildGraph } from '../../src/project/graph.ts';
import type { Recipe } from '../../src/project/schema.ts';

const NAME = 'export.mkv';

/** Opens a file and exports it to the origin's private storage, as the studio would. */
export async function exportFile(file: File, recipe: Recipe): Promise<{ seconds: number; bytes: number }> {
  const start = performance.now();
  using engine = new Engine();
  using source = await openSource(await host.open(file));
  const readFile = (name: string) => Promise.reject(new Error(`A benchmark cannot read ${name}.`));
  const graph = await buildGraph(recipe, { engine, source: source.clip, readFile });
  const plan = await planExport({ recipe, source, graph, container: 'mkv' });
  const folder = await navigator.storage.getDirectory();
  await folder.removeEntry(NAME).catch(() => undefined);
  const handle = await folder.getFileHandle(NAME, { create: true });
  const { bytes } = await runExport(plan, { engine, output: await createHandleOutput(handle) });
  return { seconds: (performance.now() - start) / 1000, bytes };
}

/** What `exportFile` last wrote, in base 64. */
export const lastExport: (source: File) => Promise<string> = async () => {
  const reader = new FileReader();
  reader.readAsDataURL(await (await (await navigator.storage.getDirectory()).getFileHandle(NAME)).getFile());
  await new Promise((done) => (reader.onload = done));
  return String(reader.result).split(',')[1];
};
