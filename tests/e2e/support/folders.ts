// A test cannot work a native dialog, so the folder pickers answer with real handles in private storage.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { listTree, writeTree } from '../../support/trees.ts';

/** From now on "Open folder" gives a copy of the folder at `root`, called "in", and an output folder is `output`. */
export async function withFolderPickers(page: Page, root: string, output = 'out'): Promise<void> {
  function install(written: string) {
    const showDirectoryPicker = async ({ mode = 'read' }) =>
      (await navigator.storage.getDirectory()).getDirectoryHandle(mode === 'read' ? 'in' : written, { create: true });
    Object.assign(window, { showDirectoryPicker });
  }
  await page.addInitScript(install, output);
  await page.evaluate(install, output);
  await addToPicked(page, root);
}

/** Copies the files below `root` into the folder "in", or into another. */
export async function addToPicked(page: Page, root: string, into = 'in'): Promise<void> {
  const files = listTree(root).map((path) => [`${into}/${path}`, readFileSync(join(root, path), 'base64')]);
  await page.evaluate(async (all) => {
    for (const [path, base64] of all) {
      const names = path.split('/');
      let folder = await navigator.storage.getDirectory();
      for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create: true });
      const stream = await (await folder.getFileHandle(names.at(-1)!, { create: true })).createWritable();
      await stream.write(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
      await stream.close();
    }
  }, files);
}

/** Copies the folder "out", or another, to `root`, and lists it. */
export async function copyOutputs(page: Page, root: string, from = 'out'): Promise<string[]> {
  const files = await page.evaluate(async (name) => {
    const found: [string, string][] = [];
    const folders: [string, FileSystemDirectoryHandle][] = [
      ['', await (await navigator.storage.getDirectory()).getDirectoryHandle(name)],
    ];
    for (const [above, folder] of folders) {
      for await (const entry of folder.values()) {
        if (entry.kind === 'directory') folders.push([`${above}${entry.name}/`, entry]);
        else {
          const bytes = new Uint8Array(await (await entry.getFile()).arrayBuffer());
          found.push([above + entry.name, Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')]);
        }
      }
    }
    return found;
  }, from);
  writeTree(root, Object.fromEntries(files.map(([path, letters]) => [path, Buffer.from(letters, 'latin1')])));
  return files.map(([path]) => path).sort();
}

/** Drops real files or folders on the page. */
export async function dropPaths(page: Page, files: string[]): Promise<void> {
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 600,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}
