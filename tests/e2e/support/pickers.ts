// A test cannot work a native dialog, so the picker for opening answers with real handles in private storage.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Page } from '@playwright/test';

/** Runs in the page. With `guarded`, leave to read ends with the page, as it does for files on a disk. */
function install({ names, guarded }: { names: string[]; guarded: boolean }) {
  const granted = new Set<string>();
  const mayRead = (name: string) => !guarded || !names.includes(name) || granted.has(name);
  async function showOpenFilePicker() {
    if (sessionStorage.answer === 'no') throw new DOMException('The user closed the picker.', 'AbortError');
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('disk');
    for (const name of names) granted.add(name);
    return Promise.all(names.map((name) => folder.getFileHandle(name)));
  }
  Object.assign(window, { showOpenFilePicker });

  const { getFile } = FileSystemFileHandle.prototype;
  const standIns: ThisType<FileSystemFileHandle> = {
    async queryPermission() {
      return mayRead(this.name) ? 'granted' : 'prompt';
    },
    async requestPermission() {
      if (!mayRead(this.name) && !navigator.userActivation.isActive)
        throw new DOMException('No click.', 'SecurityError');
      if (sessionStorage.answer !== 'no') granted.add(this.name);
      return mayRead(this.name) ? 'granted' : 'denied';
    },
    async getFile() {
      if (!mayRead(this.name)) throw new DOMException('No leave to read it.', 'NotAllowedError');
      return getFile.call(this);
    },
  };
  Object.assign(FileSystemFileHandle.prototype, standIns);
}

/** From now on "Open files" gives copies of these files, with handles that outlive a reload. */
export async function withOpenPicker(page: Page, paths: string[], { guarded = false } = {}): Promise<void> {
  const names = paths.map((path) => basename(path));
  await page.evaluate(
    async (files) => {
      const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('disk', { create: true });
      for (const [name, base64] of files) {
        const stream = await (await folder.getFileHandle(name, { create: true })).createWritable();
        await stream.write(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
        await stream.close();
      }
    },
    paths.map((path, index) => [names[index], readFileSync(path, 'base64')]),
  );
  await page.addInitScript(install, { names, guarded });
  await page.evaluate(install, { names, guarded });
}

/** What the user says from now on, when that picker opens or the browser asks for leave. */
export const answer = (page: Page, word: 'yes' | 'no'): Promise<void> =>
  page.evaluate((said) => sessionStorage.setItem('answer', said), word);
