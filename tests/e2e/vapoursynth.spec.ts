import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { expect, test } from './support/fixtures.ts';
import { dropPaths } from './support/folders.ts';

const SCRIPT = `from vapoursynth import core
from tools import evens

# Every other frame
clip = core.ffms2.Source(r"D:\\Captures\\tape.ts")
evens(clip).set_output()
`;

test('a .vpy asks for its files, is edited, stays in its sandbox, and is exported after a reload', async ({
  studio,
  page,
  scratch,
}) => {
  makeNumbered(scratch.path('tape.ts'), { frames: 12 });
  mkdirSync(scratch.path('tools'));
  writeFileSync(scratch.path('tools/__init__.py'), 'def evens(clip):\n    return clip[::2]');
  writeFileSync(scratch.path('restore.vpy'), SCRIPT.replaceAll('\n', '\r\n'));
  writeFileSync(scratch.path('secret.txt'), 'secret');
  cpSync(`${import.meta.dirname}/../script/python/guards.py`, scratch.path('guards.py'));
  const editor = page.getByRole('textbox', { name: 'Script', exact: true });
  const alert = page.getByRole('alert');
  async function write(script: string) {
    await editor.press('ControlOrMeta+A');
    await page.keyboard.insertText(script);
  }

  await studio.choose([scratch.path('restore.vpy'), scratch.path('guards.py')]);
  await expect(alert).toHaveText(/Line 2:\s+ModuleNotFoundError: No module named 'tools'/);
  await dropPaths(page, [scratch.path('tools')]);
  await expect(alert).toHaveText(/Line 5:\s+The script opens D:.Captures.tape\.ts, which has not been added/);
  await expect(editor.locator('.cm-lintRange-error').first()).toBeVisible();
  await studio.choose([scratch.path('tape.ts')], studio.button('Choose tape.ts'));
  await expect(page.getByRole('region', { name: 'Help and messages' })).toContainText('6 frames');

  await editor.press('ControlOrMeta+End');
  await editor.pressSequentially('clip.std.Tri');
  await page.getByRole('option', { name: /^Trim/ }).click();
  await editor.pressSequentially('fir');
  await page.getByRole('option', { name: /^first/ }).click();
  await editor.pressSequentially('99');
  await expect(page.getByRole('group', { name: 'Help' })).toContainText('The first frame to keep.');
  await expect(alert).toHaveText(/Line 7:\s+Trim: first must be from 0 to 11, got 99\./);

  await write('kept = []\nwhile True: kept.append(bytearray(1 << 27))');
  await expect(alert).toHaveText(/512 MB of memory/);

  let connections = 0;
  const server = createServer((socket) => socket.destroy(void connections++));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as { port: number };
  await write(`${SCRIPT}import guards\nguards.check(${JSON.stringify(scratch.path('secret.txt'))}, ${port})`);
  await page.getByRole('radio', { name: /^Messages/ }).check();
  await expect(page.getByRole('group', { name: 'Messages' })).toContainText('21 ways are shut');
  server.close();
  expect(connections).toBe(0);

  await studio.reload();
  await studio.choose([scratch.path('tape.ts')]);
  await expect(editor).toContainText('guards.check');
  await studio.button('Export').click();
  await studio.export(scratch.path('out.mkv'), 'Archive');
  expect(readNumbers(scratch.path('out.mkv'))).toEqual([0, 2, 4, 6, 8, 10]);
});
