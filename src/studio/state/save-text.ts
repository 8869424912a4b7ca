import { createHandleOutput } from '../../platform/browser/output.ts';
import { writeOrDiscard } from '../../platform/files.ts';
import { saveFile } from './saving.ts';

export async function saveText(name: string, text: string): Promise<void> {
  await saveFile(name, async (handle) => {
    const output = await createHandleOutput(handle);
    await writeOrDiscard(output, () => output.write(0, new TextEncoder().encode(text)));
  });
}
