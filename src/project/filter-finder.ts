import { suggestion } from '../engine/suggest.ts';
import { FILTER_IDS, findFilter, SOUND_FILTER_IDS } from '../filters/registry.ts';
import { UserError } from '../platform/errors.ts';
import { importOnce } from '../platform/import-once.ts';
import type { Surroundings } from '../script/environment.ts';
import type { StepFilter } from '../script/plugins/step.ts';
import type { Recipe } from './schema.ts';

const importInstalled = importOnce(() => import('../script/plugins/installed.ts'));
const importStep = importOnce(() => import('../script/plugins/step.ts'));

export type Context = Omit<Surroundings, 'plugins' | 'missing'> & {
  /** For the command: a folder from which to look for `node_modules`, besides the working one. */
  readonly pluginFolder?: string;
};

/** Our own filters and those of plugins. The sandbox and the plugins are loaded only if a recipe needs them. */
export class FilterFinder {
  private loading?: Promise<Surroundings>;

  constructor(
    private readonly recipe: Recipe,
    private readonly context: Context,
  ) {}

  surroundings(): Promise<Surroundings> {
    return (this.loading ??= importInstalled().then(async (module) => {
      const installed = await module.installedPlugins(this.context.engine, this.context.pluginFolder);
      return {
        ...this.context,
        plugins: installed.plugins,
        missing: module.whatIsMissing(installed, this.recipe.plugins),
      };
    }));
  }

  async find(id: string): Promise<StepFilter> {
    if (FILTER_IDS.includes(id) || SOUND_FILTER_IDS.includes(id)) return findFilter(id);
    const surroundings = await this.surroundings();
    const { plugins, missing } = surroundings;
    const theirs = plugins.flatMap(({ filters }) => filters);
    const description = theirs.find((each) => each.id === id);
    if (description) return (await importStep()).pluginFilter(description, surroundings);
    const known = [...FILTER_IDS, ...theirs.map((each) => each.id)];
    throw new UserError(`There is no filter "${id}"${missing ? `. ${missing}` : suggestion(id, known)}`);
  }
}
