import { createHandleOutput } from '../../platform/browser/output.ts';
import { writeOrDiscard } from '../../platform/files.ts';
import { download, saveFile } from './saving.ts';

export async function saveText(name: string, text: string): Promise<void> {
  // So little needs no room in the browser's storage.
  if (!window.showSaveFilePicker) return void download(name, new Blob([text], { type: 'application/octet-stream' }));
  await saveFile(name, async (handle) => {
    const output = await createHandleOutput(handle);
    await writeOrDiscard(output, () => output.write(0, new TextEncoder().encode(text)));
  });
}
