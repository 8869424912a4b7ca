import { runMux } from '../../src/dialects/mkvmerge/run.ts';
import { createHandleOutput } from '../../src/platform/browser/output.ts';
import { openWebFile } from '../../src/platform/web-file.ts';

/** Remuxes a file to the origin's private storage, and gives the seconds that it took. */
export async function remux(file: File, asIfPicked: boolean): Promise<number> {
  const folder = await navigator.storage.getDirectory();
  const handle = await folder.getFileHandle('remuxed.mkv', { create: true });
  // A file from the save dialog has only the streaming way in.
  if (asIfPicked) Object.assign(handle, { createSyncAccessHandle: undefined });
  const start = performance.now();
  await runMux(
    { output: 'remuxed.mkv', inputs: [{ file: file.name, tracks: {} }], attachments: [], globalTags: [] },
    {
      open: async () => openWebFile(file),
      create: () => createHandleOutput(handle),
      warn: console.warn,
    },
  );
  const seconds = (performance.now() - start) / 1000;
  await folder.removeEntry('remuxed.mkv');
  return seconds;
}
