import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { examplesOf } from '../support/docs.ts';
import { makeNumbered, readNumbers } from '../support/numbered.ts';
import { EXAMPLE, shell } from '../support/plugins.ts';
import { ffprobe, run, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const { bin, files, dependencies } = manifest;
const command = folder.path('node_modules', 'reweave', bin.reweave);

/** Lays out what an installation has: the packed files, and no package but the declared dependencies. */
beforeAll(() => {
  // npm runs `prepare` for a folder even when told to ignore scripts, so the copy has none.
  for (const path of files) cpSync(path, folder.path('source', path), { recursive: true });
  writeFileSync(folder.path('source', 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  mkdirSync(folder.path('node_modules', 'reweave'), { recursive: true });
  shell(
    'tar xzf "$(npm pack --ignore-scripts --silent ./source)" -C node_modules/reweave --strip-components 1',
    folder.root,
  );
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

test("the library's examples run, and they and the example plugin fit the published types", () => {
  makeNumbered(folder.path('tape.mkv'), { frames: 12 });
  cpSync(EXAMPLE, folder.path('plugin'), { recursive: true });
  const programs = examplesOf('library.md').map(({ code }, index) => {
    writeFileSync(folder.path(`${index}.mjs`), code);
    return `${index}.mjs`;
  });
  for (const program of programs) shell(`node ${program}`, folder.root);
  expect(readNumbers(folder.path('flipped.mkv'))).toHaveLength(10);
  const { streams, format } = ffprobe(folder.path('silent.mkv'), '-show_streams', '-show_format');
  expect([streams.length, format.tags.title]).toEqual([1, 'Silent']);

  writeFileSync(
    folder.path('wrong.mts'),
    `import { Engine } from 'reweave';
    import { openMatroska } from 'reweave/matroska';
    import { core } from 'reweave/plugin';
    new Engine({ threads: 'two' });
    openMatroska('tape.mkv');
    core.std.BlankClip().std.Crop({ left: 'eight' });`,
  );
  const flags = '--noEmit --strict --checkJs --skipLibCheck --module nodenext --target esnext';
  const report = shell(`tsc ${flags} ${programs.join(' ')} plugin/index.js wrong.mts || true`, folder.root);
  expect(report.match(/^\S+?\(\d+/gm)).toEqual(['wrong.mts(4', 'wrong.mts(5', 'wrong.mts(6']);
});
