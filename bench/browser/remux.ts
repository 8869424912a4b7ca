import { runMux } from '../../src/mux/run.ts';
import { createHandleOutput } from '../../src/platform/browser/output.ts';
import { openWebFile } from '../../src/platform/web-file.ts';

/** Remuxes a file to the origin's private storage, and gives the seconds that it took. */
export async function remux(file: File): Promise<number> {
  const folder = await navigator.storage.getDirectory();
  const start = performance.now();
  await runMux(
    { output: 'remuxed.mkv', inputs: [{ file: file.name, tracks: {} }], attachments: [], globalTags: [] },
    {
      open: async () => openWebFile(file),
      create: async (name) => createHandleOutput(await folder.getFileHandle(name, { create: true })),
      warn: console.warn,
    },
  );
  const seconds = (performance.now() - start) / 1000;
  await folder.removeEntry('remuxed.mkv');
  return seconds;
}
