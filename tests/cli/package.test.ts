import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const { bin, files, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const command = folder.path('reweave', bin.reweave);

/** Lays out what an installation has: the published files, and no package but the declared dependencies. */
beforeAll(() => {
  for (const path of ['package.json', ...files]) cpSync(path, folder.path('reweave', path), { recursive: true });
  for (const name of Object.keys(dependencies)) {
    mkdirSync(dirname(folder.path('node_modules', name)), { recursive: true });
    symlinkSync(resolve('node_modules', name), folder.path('node_modules', name));
  }
});
afterAll(folder.remove);

test('the installed command renders', () => {
  makeNumbered(folder.path('in.ts'), { frames: 4, fields: 'tff' });
  writeFileSync(folder.path('r.json'), '{"version": 1, "steps": [{"filter": "bwdif.Bwdif"}]}');
  const result = run(process.execPath, [command, 'render', 'in.ts', '-r', 'r.json', '-o', 'out.mkv'], {
    cwd: folder.root,
  });
  expect(result.stderr).toContain('Wrote out.mkv');
  expect(readNumbers(folder.path('out.mkv'))).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

test('the installed command serves the studio, isolated, and nothing beside it', async () => {
  const server = spawn(process.execPath, [command, '--port', '0'], { cwd: folder.root });
  onTestFinished(() => void server.kill());
  const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(await once(server.stdout, 'data')))!;
  const page = await fetch(address);
  expect([await page.text(), page.headers.get('Cross-Origin-Embedder-Policy')]).toEqual([
    expect.stringContaining('<title>Reweave'),
    'require-corp',
  ]);
  expect((await fetch(`${address}..%2f..%2fpackage.json`)).status).toBe(404);

  const second = run(process.execPath, [command, 'serve', '--port', new URL(address).port]);
  expect([second.status, second.stderr]).toEqual([
    1,
    expect.stringMatching(/^Port \d+ is in use; choose another with --port\.\n$/),
  ]);
});
