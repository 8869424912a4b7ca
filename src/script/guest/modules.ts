// A plugin's modules are named `package:path/file.js`. They can import each other and the plugin API, and nothing else.
import type { FilterDescription } from '../../engine/define-filter.ts';
import { messageOf, UserError } from '../../platform/errors.ts';
import { resolveInPackage } from '../plugins/paths.ts';
import { ask, natives } from './bridge.ts';
import type { Arguments, Clip } from './clip.ts';

export const API_MODULE = 'reweave/plugin';
const REFUSED = '!';

export type PluginFilter = ((args: Arguments) => Clip) & { readonly description: FilterDescription };

/** The plugin whose modules are being run. */
export const loading: { plugin?: string } = {};
/** All that `defineFilter` has made. */
export const declared = new WeakSet<object>();

const loaded = new Map<string, PluginFilter[]>();

const split = (module: string) => [module.slice(0, module.indexOf(':')), module.slice(module.indexOf(':') + 1)];

function resolve(importer: string, name: string): string {
  if (name === API_MODULE) return name;
  if (!importer.includes(':') || !/^\.\.?\//.test(name)) {
    throw new UserError(`"${name}" cannot be imported. A plugin has only its own files and "${API_MODULE}".`);
  }
  const [plugin, file] = split(importer);
  return `${plugin}:${resolveInPackage(file, name)}`;
}

/** QuickJS loses an error that is thrown here, so it becomes the name of a module that throws it when it is read. */
export function moduleName(importer: string, name: string): string {
  try {
    return resolve(importer, name);
  } catch (error) {
    return REFUSED + messageOf(error);
  }
}

export function moduleText(module: string): string {
  if (module.startsWith(REFUSED)) throw new UserError(module.slice(REFUSED.length));
  const [plugin, file] = split(module);
  return ask<{ text: string }>({ op: 'module', plugin, file }).text;
}

/** The filters that a plugin's main module exports. */
export function loadPlugin(plugin: string): PluginFilter[] {
  const known = loaded.get(plugin);
  if (known) return known;
  const { file } = ask<{ file: string }>({ op: 'module', plugin });
  const outer = loading.plugin;
  loading.plugin = plugin;
  try {
    const entry = `export * as all from ${JSON.stringify(`./${file}`)};`;
    const { all } = natives.evaluate(entry, `${plugin}:`, 'module') as { all?: Record<string, object> };
    if (!all) throw new UserError('A plugin cannot use await outside a function.');
    loaded.set(plugin, [...new Set(Object.values(all))].filter((each) => declared.has(each)) as PluginFilter[]);
    return loaded.get(plugin) as PluginFilter[];
  } finally {
    loading.plugin = outer;
  }
}
