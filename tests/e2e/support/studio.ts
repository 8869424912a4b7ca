import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, type Locator, type Page } from '@playwright/test';
import type * as Axe from 'axe-core';

declare const axe: typeof Axe;

const AXE_SCRIPT = createRequire(import.meta.url).resolve('axe-core/axe.min.js');
const MOST_TABS = 60;

/** What a user does in the studio. */
export class Studio {
  constructor(readonly page: Page) {}

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  get viewer() {
    return this.page.getByRole('region', { name: 'Viewer' });
  }

  /** The worker in which files are read and written. */
  get engine() {
    return this.page.workers().find((worker) => worker.url().includes('session'))!;
  }

  get result() {
    return this.page.getByRole('region', { name: 'Result' });
  }

  get plan() {
    return this.page.getByRole('table', { name: 'Plan' });
  }

  /** The row of the plan for one output. */
  job(output: string) {
    return this.plan.locator('tbody').filter({ has: this.page.getByLabel(`Make ${output}`, { exact: true }) });
  }

  async expectStatus(text: string) {
    await expect(this.page.getByRole('status').filter({ hasText: text })).toBeVisible();
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Reaches a control with Tab alone, once it can be used, and presses Enter on it. */
  async tabTo(control: Locator) {
    await expect(control).toBeEnabled();
    for (let tabs = 0; !(await control.evaluate((element) => element === document.activeElement)); tabs++) {
      expect(tabs, 'Tab never reaches it').toBeLessThan(MOST_TABS);
      await this.press('Tab');
    }
    await this.press('Enter');
  }

  /** Reloads once what is being stored has been, which on a busy machine takes longer than a test's next step. */
  async reload() {
    await this.page.evaluate(async () => {
      for (const { name = '' } of await indexedDB.databases()) {
        const opening = indexedDB.open(name);
        await new Promise((done) => (opening.onsuccess = done));
        // A transaction waits for those before it, and a project is stored by two in turn.
        for (let turn = 0; turn < 2; turn++) {
          const transaction = opening.result.transaction([...opening.result.objectStoreNames], 'readwrite');
          await new Promise((done) => (transaction.oncomplete = done));
        }
      }
    });
    await this.page.reload();
  }

  /** Makes the browser like Firefox and Safari, from the next page load. */
  async withoutPickers() {
    await this.page.addInitScript(() => {
      for (const name of ['showOpenFilePicker', 'showSaveFilePicker', 'showDirectoryPicker']) {
        Reflect.deleteProperty(window, name);
      }
    });
  }

  /** A test cannot work a native dialog, so the save pickers answer with real handles in private storage. */
  async withSavePickers() {
    await this.page.evaluate(async () => {
      const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('picked', { create: true });
      const showSaveFilePicker = ({ suggestedName = '' }) => folder.getFileHandle(suggestedName, { create: true });
      Object.assign(window, { showSaveFilePicker, showDirectoryPicker: async () => folder });
    });
  }

  /** The names of the files that were saved through those pickers. */
  pickedNames() {
    return this.page.evaluate(async () => {
      const names = [];
      for await (const name of (await (await navigator.storage.getDirectory()).getDirectoryHandle('picked')).keys())
        names.push(name);
      return names.sort();
    });
  }

  async copyPicked(name: string, path: string) {
    const base64 = await this.page.evaluate(async (wanted) => {
      const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('picked');
      const reader = new FileReader();
      reader.readAsDataURL(await (await folder.getFileHandle(wanted)).getFile());
      await new Promise((done) => (reader.onload = done));
      return String(reader.result).split(',')[1];
    }, name);
    writeFileSync(path, base64, 'base64');
  }

  /** Presses a button that asks for files, and gives it these. */
  async choose(paths: string[], button = this.button('Open files')) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), button.click()]);
    await chooser.setFiles(paths);
  }

  /** Opens a video, with any companions, and waits for its picture. */
  async open(...paths: string[]) {
    await this.choose(paths);
    await expect(this.page).toHaveTitle(new RegExp(`^${paths[0].replace(/.*[\\/]/, '').replace(/\W/g, '.')}`));
    await this.settled();
  }

  /** Waits until the viewer shows what was last asked of it. */
  async settled() {
    await expect(this.viewer).toHaveAttribute('aria-busy', 'false');
  }

  async goTo(frame: number) {
    const box = this.page.getByRole('textbox', { name: 'Frame', exact: true });
    await box.fill(String(frame));
    await box.press('Enter');
  }

  async workspace(title: string) {
    await this.page.getByRole('navigation').getByRole('button', { name: title }).click();
  }

  /** Adds the step that a search finds first. */
  async addStep(search: string) {
    await this.button('Add step').click();
    const dialog = this.page.getByRole('dialog');
    await dialog.getByRole('combobox').fill(search);
    await dialog.getByRole('option').first().click();
  }

  /** Saves the download that `action` starts, and gives the name that the studio gave it. */
  async download(path: string, action: () => Promise<unknown>) {
    const [download] = await Promise.all([this.page.waitForEvent('download', { timeout: 150_000 }), action()]);
    await download.saveAs(path);
    return download.suggestedFilename();
  }

  /** Exports from the open dialog, with one of its plain choices if one is named, and closes it. */
  async export(path: string, choice?: string) {
    if (choice) await this.page.getByRole('radio', { name: choice }).check();
    const name = await this.download(path, () => this.button('Start export').click());
    await this.button('Done').click();
    return name;
  }

  async expectAccessible() {
    // Starting axe costs several times as much as a check, so a page keeps it.
    if (!(await this.page.evaluate(() => 'axe' in window))) await this.page.evaluate(readFileSync(AXE_SCRIPT, 'utf8'));
    const violations = await this.page.evaluate(
      async () => (await axe.run({ resultTypes: ['violations'] })).violations,
    );
    expect(
      violations.map(({ id, nodes }) => [id, ...nodes.map((node) => `${node.html} ${node.failureSummary}`)]),
    ).toEqual([]);
  }
}
