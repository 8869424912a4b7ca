import { type Installed, installedPlugins, checkNamespaces, loadPlugin } from '../../script/plugins/installed.ts';
import { removePackage, storePackage } from '../../platform/browser/packages.ts';
import { openWebFile } from '../../platform/web-file.ts';
import type { Plugin } from '../../script/plugins/plugin.ts';
import { unpackPlugin } from '../../script/plugins/tarball.ts';
import type { LogEntry } from '../../script/protocol.ts';
import { engine, session } from './session.ts';

export type PluginSummary = Omit<Plugin, 'files' | 'main'>;

const summarise = ({ name, version, description, filters }: Plugin): PluginSummary => ({
  name,
  version,
  description,
  filters,
});

/** What the viewer's script has logged so far. */
export const log = (): readonly LogEntry[] => session.graph?.script?.log ?? [];

export async function plugins(): Promise<{ plugins: PluginSummary[]; broken: Installed['broken'] }> {
  const installed = await installedPlugins(engine);
  return { plugins: installed.plugins.map(summarise), broken: installed.broken };
}

/** Keeps a plugin in the browser, in the place of any other version of it, if it loads. */
export async function install(file: File): Promise<PluginSummary> {
  const files = await unpackPlugin(openWebFile(file));
  const plugin = await loadPlugin({ name: file.name, stamp: '', read: async (path) => files.get(path) }, engine);
  const { plugins: present } = await installedPlugins(engine);
  checkNamespaces(
    plugin,
    present.filter(({ name }) => name !== plugin.name),
  );
  await storePackage(plugin.name, files);
  return summarise(plugin);
}

export const uninstall = removePackage;
