import { readFileSync, writeFileSync } from 'node:fs';
import { createTarGzip } from 'nanotar';
import { recipeToFragment } from '../../src/project/share-link.ts';
import { makeNumbered, readNumbers, WIDTH } from '../support/numbered.ts';
import { FAULTY_PLUGIN, packExample } from '../support/plugins.ts';
import { ffmpeg } from '../support/tools.ts';
import { expect, test } from './support/fixtures.ts';
import { WITH_WEBGPU } from './support/gpu.ts';
import type { Studio } from './support/studio.ts';

test.use(WITH_WEBGPU);

const editorOf = ({ page }: Studio) => page.getByRole('textbox', { name: 'Script', exact: true });

async function write(studio: Studio, script: string) {
  await editorOf(studio).press('ControlOrMeta+A');
  await (script ? studio.page.keyboard.insertText(script) : studio.page.keyboard.press('Delete'));
  await editorOf(studio).blur();
}

async function exportLossless(studio: Studio, path: string) {
  await studio.button('Export').click();
  await studio.export(path, 'Archive');
}

test('steps become a script, which is completed, checked, stopped when it runs away, and exported', async ({
  studio,
  page,
  scratch,
}) => {
  makeNumbered(scratch.path('tape.ts'), { frames: 12 });
  await studio.open(scratch.path('tape.ts'));
  await studio.addStep('std.FlipVertical');
  await studio.button('Show as script').click();
  await studio.button('Replace the steps with it').click();
  const editor = editorOf(studio);
  await expect(editor).toContainText('clip = clip.std.FlipVertical();');

  await write(studio, '');
  await editor.pressSequentially('source.std.Tri');
  await page.getByRole('option', { name: /^Trim/ }).click();
  await editor.pressSequentially('fir');
  await page.getByRole('option', { name: /^first/ }).click();
  await editor.pressSequentially('99');
  await expect(page.getByRole('group', { name: 'Help' })).toContainText('The first frame to keep.');
  await expect(page.getByRole('alert')).toHaveText(/Line 1:\s+Trim: first must be from 0 to 11, got 99\./);
  await expect(editor.locator('.cm-lintRange-error').first()).toBeVisible();
  await studio.expectAccessible();

  for (const [script, message] of [
    ['\nfetch("x")', /Line 2:\s+There is no fetch/],
    ['const all = []; for (;;) all.push(new Uint8Array(2 ** 24));', /128 MB of memory/],
    ['(function again() { again(); })()', /too deeply/],
    ['while (true);', /stopped after running for 5 seconds/],
  ] as const) {
    await write(studio, script);
    await expect(page.getByRole('alert')).toHaveText(message);
  }

  await write(
    studio,
    `source.setOutput(0);
    const even = source.slice(0, null, 2);
    even.std.FrameEval({ eval(n) { console.log('frame', n); return even; } }).setOutput(3);`,
  );
  await page.getByRole('combobox', { name: 'Output to show and export' }).selectOption('Output 3');
  await page.getByRole('radio', { name: /^Messages/ }).check();
  await expect(page.getByRole('group', { name: 'Messages' })).toContainText('frame 0');
  await exportLossless(studio, scratch.path('out.mkv'));
  expect(readNumbers(scratch.path('out.mkv'))).toEqual([0, 2, 4, 6, 8, 10]);
});

test('a link shows its script and names its plugin, which is then dropped, kept and run', async ({
  studio,
  page,
  scratch,
}) => {
  makeNumbered(scratch.path('tape.ts'), { frames: 2 });
  const example = packExample(scratch.path('plugin'));
  const faulty = Object.entries(FAULTY_PLUGIN).map(([name, data]) => ({ name: `package/${name}`, data }));
  writeFileSync(scratch.path('faulty.tgz'), await createTarGzip(faulty));
  await studio.open(scratch.path('tape.ts'));

  const script = 'source.std.BlankClip({ color: [200, 128, 128] }).retro.Posterise().retro.Scanlines().setOutput();';
  const fragment = recipeToFragment({ version: 1, script, plugins: { 'reweave-plugin-retro': '1.0.0' } });
  await page.evaluate((hash) => (location.hash = hash), fragment);
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('textbox')).toHaveValue(script);
  await expect(dialog).toContainText('It needs the plugin reweave-plugin-retro 1.0.0.');
  await studio.button('Apply recipe').click();
  await expect(page.getByRole('alert')).toContainText('needs the plugin reweave-plugin-retro 1.0.0');

  await studio.choose([example, scratch.path('faulty.tgz')]);
  await expect(page.getByText('faulty 2.0.0 is kept in this browser')).toBeVisible();
  await studio.reload();
  await studio.open(scratch.path('tape.ts'));
  await exportLossless(studio, scratch.path('out.mkv'));
  const luma = ffmpeg(['-i', scratch.path('out.mkv'), '-frames:v', '1', '-f', 'rawvideo', '-']);
  expect([0, 1, 2].map((y) => luma[y * WIDTH])).toEqual([192, 96, 192]);

  await studio.addStep('faulty.Fail');
  for (const [how, message] of [
    ['trap', /The kernel trap of faulty failed/],
    ['wrong', /wrong.wgsl, line 2/],
    ['spin', /The kernel spin of faulty was stopped/],
  ] as const) {
    await studio.workspace('Script');
    await write(studio, `source.faulty.Fail({ how: '${how}' }).setOutput()`);
    await expect(page.getByRole('alert').filter({ hasText: message })).toBeVisible();
  }
  await write(studio, '');
  await expect(page.getByRole('alert')).toHaveCount(0);

  await studio.button('Share').click();
  await studio.download(scratch.path('r.json'), () => studio.button('Save as a file').click());
  expect(JSON.parse(readFileSync(scratch.path('r.json'), 'utf8')).plugins).toEqual({ faulty: '2.0.0' });
  await page.keyboard.press('Escape');
  await studio.button('Plugins').click();
  await studio.button('Remove faulty').click();
  await studio.button('Remove it').click();
  await studio.expectAccessible();
  await page.keyboard.press('Escape');
  await studio.workspace('Restore');
  await expect(page.getByRole('alert')).toContainText('needs the plugin faulty 2.0.0');
});
