import { host } from '#host';
import type { Engine } from '../../engine/engine.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import type { PackageFiles } from '../../platform/host.ts';
import { Environment } from '../environment.ts';
import { checkDescriptions, namespaceOf } from './descriptions.ts';
import { type Plugin, readManifest } from './plugin.ts';

export interface Installed {
  readonly plugins: readonly Plugin[];
  /** The packages that cannot be used, each with a sentence that names it and says why. */
  readonly broken: readonly { readonly name: string; readonly message: string }[];
}

/** By each package's stamp. A plugin that is the same object lets its steps be reused. */
const loaded = new Map<string, Promise<Plugin>>();

const noFile = (name: string) => Promise.reject(new UserError(`it cannot read ${name} while it is being loaded.`));

/** Runs a package's main module in a sandbox, to learn its filters. */
export async function loadPlugin(files: PackageFiles, engine: Engine): Promise<Plugin> {
  try {
    const bare = { ...(await readManifest(files)), files, filters: [] };
    const environment = new Environment({ engine, plugins: [bare], readFile: noFile }, bare.name);
    return { ...bare, filters: checkDescriptions(await environment.run({ kind: 'describe', plugin: bare.name })) };
  } catch (error) {
    throw isUserError(error) ? new UserError(`${files.name} cannot be used: ${error.message}`) : error;
  }
}

/** Refuses a plugin that has a namespace of one of the others. */
export function checkNamespaces(plugin: Plugin, others: readonly Plugin[]): void {
  for (const namespace of plugin.filters.map(namespaceOf)) {
    const owner = others.find(({ filters }) => filters.map(namespaceOf).includes(namespace));
    if (owner) throw new UserError(`${plugin.name} cannot be used: ${owner.name} has the namespace "${namespace}".`);
  }
}

/** The plugins that were dropped on the studio or, for the command, those in the `node_modules` above `near`. */
export async function installedPlugins(engine: Engine, near?: string): Promise<Installed> {
  const plugins: Plugin[] = [];
  const broken: Installed['broken'][number][] = [];
  for (const files of await host.pluginPackages(near)) {
    if (!loaded.has(files.stamp)) loaded.set(files.stamp, loadPlugin(files, engine));
    try {
      const plugin = await (loaded.get(files.stamp) as Promise<Plugin>);
      checkNamespaces(plugin, plugins);
      plugins.push(plugin);
    } catch (error) {
      if (!isUserError(error)) {
        loaded.delete(files.stamp);
        throw error;
      }
      broken.push({ name: files.name, message: error.message });
    }
  }
  return { plugins, broken };
}

/** Sentences about why a filter may be unknown. `needed` is a recipe's list of plugins. */
export function whatIsMissing({ plugins, broken }: Installed, needed: Readonly<Record<string, string>> = {}): string {
  const absent = Object.entries(needed)
    .filter(([name]) => ![...plugins, ...broken].some((each) => each.name === name))
    .map(([name, version]) => {
      const how = host.kind === 'node' ? `Install it with npm install ${name}` : 'Drop its .tgz file on the studio';
      return `The recipe needs the plugin ${name} ${version}, which is not installed. ${how}.`;
    });
  return [...absent, ...broken.map(({ message }) => message)].join(' ');
}
