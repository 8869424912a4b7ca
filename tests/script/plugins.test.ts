import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fileFromBytes } from '../../src/platform/files.ts';
import { warningsOf } from '../../src/project/graph.ts';
import { loadPlugin } from '../../src/script/plugins/installed.ts';
import { unpackPlugin } from '../../src/script/plugins/tarball.ts';
import { noise, rawClip, readY4m, renderRaw, shapeOf } from '../support/clips.ts';
import { examplesOf } from '../support/docs.ts';
import { makeNumbered } from '../support/numbered.ts';
import { EXAMPLE, FAULTY_PLUGIN, packExample, shell, writePackage } from '../support/plugins.ts';
import { scratchFolder } from '../support/tools.ts';
import { engine, failureOf, graphOf, logOf, outputOf, valuesOf } from './support.ts';

const folder = scratchFolder();
const pluginFolder = folder.path('work');
const examples = examplesOf('plugins.md');
const [pack, use] = examples.filter(({ language }) => language === 'sh').map(({ code }) => code);
let tarball: Uint8Array;

beforeAll(() => {
  const packed = packExample(folder.path('plugin'), pack);
  tarball = readFileSync(packed);
  writePackage(pluginFolder, { 'package.json': '{}', 'old.js': examples.find(({ file }) => file === 'old.js')!.code });
  cpSync(packed, folder.path('work', 'reweave-plugin-retro-1.0.0.tgz'));
  makeNumbered(folder.path('work', 'tape.mkv'), { frames: 3 });
  writeFileSync(folder.path('listed.json'), shell(`{\n${use}\n} >&2; reweave filters --json`, pluginFolder));
  writePackage(folder.path('node_modules', 'faulty'), FAULTY_PLUGIN);
});
afterAll(folder.remove);

test("the guide's files are those of the example, and its commands work", () => {
  const shown = examples.filter(({ file, language }) => language !== 'sh' && file !== 'old.js');
  expect(shown).toHaveLength(7);
  for (const { file, code } of shown) expect(code).toBe(readFileSync(`${EXAMPLE}/${file}`, 'utf8'));
  const { raw, shape } = readY4m(folder.path('work', 'old.y4m'));
  expect(
    [...new Set(raw.subarray(-1.5 * shape.width * shape.height, -0.5 * shape.width * shape.height))].sort(
      (a, b) => a - b,
    ),
  ).toEqual([0, 64, 128, 192]);
  expect(JSON.parse(readFileSync(folder.path('listed.json'), 'utf8'))).toContainEqual(
    expect.objectContaining({ id: 'retro.Glow', plugin: 'reweave-plugin-retro' }),
  );
});

test('its filters work as steps and in scripts, and are checked like our own', async () => {
  const shape = shapeOf('YUV444P8', 37, 9);
  const raw = noise(shape, 3);
  const inputs = { source: rawClip(shape, raw), pluginFolder };
  const steps = [{ filter: 'retro.Posterise', args: { bits: 2, planes: [0, 2] } }];
  const graph = await graphOf({ steps }, inputs);
  const expected = raw.map((value, at) => (Math.floor(at / (37 * 9)) % 3 === 1 ? value : value & 0xc0));
  expect(await valuesOf(graph.output)).toEqual([...expected]);
  expect((await graphOf({ steps }, { ...inputs, previous: graph })).output).toBe(graph.output);
  expect(warningsOf(graph, { version: 1, plugins: { 'reweave-plugin-retro': '0.9.0' } })).toEqual([
    'The recipe was made with reweave-plugin-retro 0.9.0, but 1.0.0 is installed.',
  ]);

  const { script, plugins } = await graphOf(
    `core.retro.Glow({ clip: source, radius: 2 }).setOutput(0);
    source.std.Merge({ clipb: source.std.BoxBlur({ hradius: 2, vradius: 2 }), weight: 0.4 }).setOutput(1);`,
    inputs,
  );
  expect(await renderRaw(engine, script!.outputs[0].clip)).toEqual(await renderRaw(engine, script!.outputs[1].clip));
  expect(plugins.map(({ name }) => name)).toEqual(['reweave-plugin-retro']);
  expect(await logOf('console.log(core.retro.Glow.signature)', inputs)).toEqual([
    'retro.Glow({ clip, radius = 6, amount = 0.4 })',
  ]);
  expect(await failureOf('\nsource.retro.Posterise({ bits: 9 })', inputs)).toBe(
    'Script line 2: Posterise: bits must be a whole number from 1 to 8, got 9.',
  );
  expect(await failureOf({ steps: [{ filter: 'retro.Scanlines' }] }, inputs)).toContain('runs only on a GPU');
});

test.each([{ steps: [{ filter: 'tape.Fix' }] }, { script: 'source.tape.Fix().setOutput()' }])(
  'a missing plugin is named for %j',
  async (recipe) => {
    expect(await failureOf({ ...recipe, plugins: { 'tape-tools': '1.2.0' } })).toContain(
      'The recipe needs the plugin tape-tools 1.2.0, which is not installed.',
    );
  },
);

const failing = (how: string) => ({ steps: [{ filter: 'faulty.Fail', args: { how } }] });

test.each([
  ['trap', 'The kernel trap of faulty failed on frame 0 (unreachable).'],
  ['peek', 'failed on frame 0 (memory access out of bounds).'],
  ['absent', 'Fail: kernels.wasm exports no function "absent"'],
  ['greedy', 'greedy.wasm must import its memory as env.memory'],
  ['fetch', 'no access to the network. (faulty, index.js, line 6)'],
  ['read', 'can only read the files that it is given'],
  ['nothing', 'Fail: create must return a clip.'],
])('a plugin that fails by "%s" is explained', async (how, message) => {
  expect(await failureOf(failing(how), { pluginFolder })).toContain(message);
});

test('a kernel that never ends is stopped, and the next one runs, in a memory that holds no earlier frame', async () => {
  const clip = await outputOf(failing('spin'), { pluginFolder, seconds: 1.5 });
  await expect(valuesOf(clip)).rejects.toThrow('The kernel spin of faulty was stopped after running for 1.5 seconds');
  expect(await valuesOf(await outputOf(failing('idle'), { pluginFolder }))).toEqual(Array(10).fill(0));
});

test.each([
  [{ 'package.json': '{"name": "a", "version": "1.0.0"}' }, 'reweave must be there in a Reweave plugin'],
  [{ 'package.json': '{"name": "a", "version": "1.0.0", "reweave": {"api": 2}}' }, 'it needs plugin API 2'],
  [{ 'index.js': 'export const a = 1;' }, 'exports no filter'],
  [{ 'index.js': 'import "node:fs";' }, '"node:fs" cannot be imported'],
  [{ 'index.js': 'import "../other/index.js";' }, 'is not a file of the package'],
  [{ 'index.js': '\nexport export' }, /SyntaxError.*index.js, line 2/],
  [{ 'index.js': FAULTY_PLUGIN['index.js'].replace('faulty.', 'std.') }, `the namespace "std" is Reweave's own.`],
  [{ 'index.js': FAULTY_PLUGIN['index.js'].replace('Noise', 'Fun') }, 'in "faulty.Fail", group must be "Interlacing"'],
])('a package that cannot be used is refused (%#)', async (changes, message) => {
  const files: Record<string, string | Uint8Array> = { ...FAULTY_PLUGIN, ...changes };
  const read = async (path: string) => (path in files ? Buffer.from(files[path]) : undefined);
  await expect(loadPlugin({ name: 'a.tgz', stamp: '', read }, engine)).rejects.toThrow(message);
});

test('a tarball is unpacked, unless it is damaged or holds too much', async () => {
  const unpack = (bytes: Uint8Array) => unpackPlugin(fileFromBytes('a.tgz', bytes));
  expect([...(await unpack(tarball)).keys()]).toEqual(expect.arrayContaining(['package.json', 'kernels.wasm']));
  await expect(unpack(tarball.subarray(0, 500))).rejects.toThrow('a.tgz is damaged');
  await expect(unpack(Buffer.from('some text'))).rejects.toThrow('a.tgz is damaged');
  await expect(unpack(gzipSync(Buffer.alloc(65 * 2 ** 20), { level: 1 }))).rejects.toThrow('more than the 64 MB');
});
