import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { REWEAVE } from './tools.ts';

export const EXAMPLE = 'examples/reweave-plugin-retro';

/** Runs commands as a user would who has installed Reweave and the compiler. npm stays off the network. */
export function shell(commands: string, cwd: string) {
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name))),
    PATH: [resolve('node_modules/.bin'), process.env.PATH].join(delimiter),
    npm_config_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  };
  const prelude = `set -eo pipefail; reweave() { "${process.execPath}" "${REWEAVE}" "$@"; }\n`;
  return execFileSync('bash', ['-c', prelude + commands], { cwd, env, encoding: 'utf8', stdio: 'pipe' });
}

/** Builds and packs the example plugin in `folder`, and gives the path of the result. */
export function packExample(folder: string, command = 'npm pack') {
  cpSync(EXAMPLE, folder, { recursive: true });
  shell(command, folder);
  return join(folder, 'reweave-plugin-retro-1.0.0.tgz');
}

const sized = (bytes: number[]) => [bytes.length, ...bytes];
const name = (text: string) => sized([...Buffer.from(text)]);
const section = (kind: number, items: number[][]) => [kind, ...sized([items.length, ...items.flat()])];

/** Function bodies, with no parameters: JavaScript drops the arguments that a function does not declare. */
const BODIES = {
  spin: [0x03, 0x40, 0x0c, 0x00, 0x0b],
  trap: [0x00],
  // Loads from the address 2 GiB.
  peek: [0x41, 0x80, 0x80, 0x80, 0x80, 0x78, 0x28, 0x02, 0x00, 0x1a],
  idle: [],
};

/** A module of kernels that misbehave. With `ownMemory` it does not import one. */
export const faultyKernels = (ownMemory = false) =>
  Uint8Array.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, [[0x60, 0, 0]]),
    ...(ownMemory ? [] : section(2, [[...name('env'), ...name('memory'), 2, 0, 1]])),
    ...section(
      3,
      Object.keys(BODIES).map(() => [0]),
    ),
    ...(ownMemory ? section(5, [[0, 1]]) : []),
    ...section(
      7,
      Object.keys(BODIES).map((each, index) => [...name(each), 0, index]),
    ),
    ...section(
      10,
      Object.values(BODIES).map((body) => sized([0, ...body, 0x0b])),
    ),
  ]);

export const FAULTY_PLUGIN = {
  'package.json': JSON.stringify({ name: 'faulty', version: '2.0.0', reweave: { api: 1 } }),
  'kernels.wasm': faultyKernels(),
  'greedy.wasm': faultyKernels(true),
  'wrong.wgsl': 'fn wrong(at: vec2i) -> f32 {\n  return nothing;\n}',
  'index.js': `import { choice, clip, defineFilter, wasmKernel, wgslKernel } from 'reweave/plugin';
    const ways = {
      ...Object.fromEntries(['spin', 'trap', 'peek', 'idle', 'absent'].map((name) => [name, wasmKernel('kernels.wasm', name)])),
      greedy: wasmKernel('greedy.wasm', 'idle'),
      wrong: wgslKernel('wrong.wgsl', 'wrong'),
      fetch: () => fetch('x'),
      read: ({ clips }) => clips.tivtc.TFM({ ovr: 'secret.txt' }),
      nothing() {},
    };
    export default defineFilter({
      id: 'faulty.Fail', title: 'Fail', summary: 'Fails.', group: 'Noise',
      params: { clip: clip(), how: choice(Object.keys(ways), { default: 'idle', doc: 'How.' }) },
      create: ({ clip, how }) => ways[how]({ clips: clip }),
    });`,
};

export function writePackage(folder: string, files: Record<string, string | Uint8Array>) {
  mkdirSync(folder, { recursive: true });
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
}
