import { hasSection } from '../../engine/wasm-sections.ts';
import { messageOf, UserError } from '../../platform/errors.ts';
import { type Plugin, readBytes } from './plugin.ts';

const MEMORY_SECTION = 5;
const ALLOWED_IMPORTS = ['env.memory', 'env.abort'];

export interface PluginModule {
  readonly id: number;
  readonly module: WebAssembly.Module;
}

const compiled = new WeakMap<Plugin, Map<string, Promise<PluginModule>>>();
let count = 0;

async function compile({ files }: Plugin, file: string): Promise<PluginModule> {
  const bytes = new Uint8Array(await readBytes(files, file));
  const module = await WebAssembly.compile(bytes).catch((error: unknown) => {
    throw new UserError(`${file} is not valid WebAssembly (${messageOf(error)}).`);
  });
  const imports = WebAssembly.Module.imports(module).map((each) => `${each.module}.${each.name}`);
  const other = imports.find((name) => !ALLOWED_IMPORTS.includes(name));
  if (other) throw new UserError(`${file} imports ${other}, but a kernel gets only ${ALLOWED_IMPORTS.join(' and ')}.`);
  // A memory that the module made itself could have no limit.
  if (!imports.includes('env.memory') || hasSection(bytes, MEMORY_SECTION)) {
    throw new UserError(`${file} must import its memory as env.memory, and have no other.`);
  }
  return { id: count++, module };
}

/** Compiles a plugin's WebAssembly file, once. Nothing of it runs yet. */
export function pluginModule(plugin: Plugin, file: string): Promise<PluginModule> {
  const modules = compiled.get(plugin) ?? new Map<string, Promise<PluginModule>>();
  compiled.set(plugin, modules);
  if (!modules.has(file)) modules.set(file, compile(plugin, file));
  return modules.get(file) as Promise<PluginModule>;
}
