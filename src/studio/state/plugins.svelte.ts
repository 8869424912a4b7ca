import { countOf } from '../ui/format.ts';
import { service } from './engine.ts';

/** The plugins that are kept in this browser. */
class Plugins {
  /** Goes up with each change, for whatever must then be made again. */
  edition = $state(0);

  /** Gives a sentence that says what has been added. */
  async install(file: File): Promise<string> {
    const { name, version, filters } = await service('scripts').install(file);
    this.edition++;
    return `${name} ${version} is kept in this browser, with ${countOf(filters.length, 'filter')} for steps and scripts.`;
  }

  async remove(name: string): Promise<void> {
    await service('scripts').uninstall(name);
    this.edition++;
  }
}

export const plugins = new Plugins();
