// Compiles each wasm/NAME.ts to build/kernels/NAME.ts, which source imports as '#kernels/NAME':
// one typed function for each export, and the module's bytes, loaded on first use.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import { createTar } from 'nanotar';
import { hasSection } from '../src/engine/wasm-sections.ts';
import { buildGuest } from './build-guest.ts';

const OUT = 'build/kernels';
const EXAMPLE = 'examples/reweave-plugin-retro';
const DATA_SECTION = 11;
const FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd,threads', '--use', 'abort=', '--bindings', 'raw'],
  ...['--importMemory', '--noExportMemory'],
];

const SHARED_MEMORY = ['--sharedMemory', '--maximumMemory', '65536'];
/** x264's routines run in FFmpeg's memory, which belongs to one thread. */
const OWN_FLAGS: Record<string, string[] | undefined> = { x264: [], 'x264-10bit': ['--use', 'TEN_BITS=1'] };

const flagsFor = (name: string) => [...FLAGS, ...(OWN_FLAGS[name] ?? SHARED_MEMORY)];

/** The text of a source file and of everything that it imports. */
function sourcesOf(file: string, seen = new Map<string, string>()): Map<string, string> {
  if (seen.has(file)) return seen;
  const text = readFileSync(file, 'utf8');
  seen.set(file, text);
  for (const [, path] of text.matchAll(/from '(\.[^']+)'/g)) sourcesOf(join(dirname(file), `${path}.ts`), seen);
  return seen;
}

/** Its thread starts on first use. */
class Compiler {
  private thread?: Worker;

  async run(args: string[]): Promise<void> {
    this.thread ??= new Worker(new URL('compiler-thread.js', import.meta.url), {
      execArgv: [],
      resourceLimits: { stackSizeMb: 8, maxYoungGenerationSizeMb: 192 },
    });
    this.thread.postMessage(args);
    const [errors] = (await once(this.thread, 'message')) as [string];
    if (errors) throw new Error(errors);
  }

  async stop(): Promise<void> {
    await this.thread?.terminate();
  }
}

/** Results are kept under their sources' hash, so going back to an earlier version compiles nothing. */
async function compile(
  name: string,
  hash: string,
  compiler: Compiler,
): Promise<{ wasm: Uint8Array; declarations: string }> {
  const out = `build/wasm/${name}-${hash}`;
  if (!existsSync(`${out}.d.ts`))
    await compiler.run([`wasm/${name}.ts`, '--outFile', `${out}.wasm`, ...flagsFor(name)]);
  const wasm = readFileSync(`${out}.wasm`);
  // All modules share one memory, so their data segments would overwrite each other.
  if (hasSection(wasm, DATA_SECTION))
    throw new Error(`wasm/${name}.ts has static data. Pass tables in by address instead.`);
  return { wasm, declarations: readFileSync(`${out}.d.ts`, 'utf8') };
}

function bindings(name: string, declarations: string): string {
  const functions = [...declarations.matchAll(/^\s*export function (\w+)\((.*)\):/gm)].map(
    ([, kernel, params]) => `  ${kernel}: kernel<[${params}]>(module, '${kernel}'),\n`,
  );
  return `import { embeddedModule, kernel } from '../../src/engine/kernel.ts';
const module = embeddedModule(() => import('./${name}.bytes.ts'));
export const kernels = {\n${functions.join('')}};\n`;
}

async function build(name: string, compiler: Compiler): Promise<void> {
  const version = readFileSync('node_modules/assemblyscript/package.json', 'utf8');
  const inputs = [version, ...flagsFor(name), ...sourcesOf(`wasm/${name}.ts`).values()];
  const { wasm, declarations } = await compile(name, createHash('sha1').update(inputs.join()).digest('hex'), compiler);
  writeFileSync(`${OUT}/${name}.bytes.ts`, `export default '${Buffer.from(wasm).toString('base64')}' as string;\n`);
  writeFileSync(`${OUT}/${name}.ts`, bindings(name, declarations));
}

/** Packs the example plugin as `npm pack` would, for the studio to offer. */
async function packExample(compiler: Compiler): Promise<void> {
  const read = (name: string) => readFileSync(join(EXAMPLE, name));
  const { prepack } = (JSON.parse(String(read('package.json'))) as { scripts: { prepack: string } }).scripts;
  const wasm = `build/wasm/example-${createHash('sha1').update(prepack).update(read('kernels.ts')).digest('hex')}.wasm`;
  const paths: Record<string, string> = { 'kernels.ts': join(EXAMPLE, 'kernels.ts'), 'kernels.wasm': wasm };
  const [, ...args] = prepack.split(' ');
  if (!existsSync(wasm)) await compiler.run(args.map((arg) => paths[arg] ?? arg));
  const sources = readdirSync(EXAMPLE).filter((name) => /\.(js|wgsl)$|^package\.json$/.test(name));
  const files = [...sources.map((name) => [name, read(name)] as const), ['kernels.wasm', readFileSync(wasm)] as const];
  const tar = createTar(files.map(([name, data]) => ({ name: `package/${name}`, data, attrs: { mtime: 0 } })));
  writeFileSync('build/example-plugin.ts', `export default '${gzipSync(tar).toString('base64')}' as string;\n`);
}

mkdirSync(OUT, { recursive: true });
await buildGuest();
const waiting = readdirSync('wasm').filter((file) => file.endsWith('.ts'));
await Promise.all(
  Array.from({ length: availableParallelism() }, async (_, thread) => {
    const compiler = new Compiler();
    if (thread === 0) await packExample(compiler);
    for (let file = waiting.pop(); file; file = waiting.pop()) await build(basename(file, '.ts'), compiler);
    await compiler.stop();
  }),
).catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
