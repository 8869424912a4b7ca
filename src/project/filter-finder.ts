import { SOUND_GROUP } from '../engine/define-filter.ts';
import { suggestion } from '../engine/suggest.ts';
import { FILTER_IDS, findFilter, findSoundFilter, SOUND_FILTER_IDS } from '../filters/registry.ts';
import { UserError } from '../platform/errors.ts';
import { importOnce } from '../platform/import-once.ts';
import type { Surroundings } from '../script/environment.ts';
import type { StepFilter } from '../script/plugins/step.ts';
import type { Recipe, Step } from './schema.ts';

const importInstalled = importOnce(() => import('../script/plugins/installed.ts'));
const importStep = importOnce(() => import('../script/plugins/step.ts'));

export type Context = Omit<Surroundings, 'plugins' | 'missing'> & {
  /** For the command: a folder from which to look for `node_modules`, besides the working one. */
  readonly pluginFolder?: string;
};

/** Our own filters and those of plugins. The sandbox and the plugins are loaded only if a recipe needs them. */
export class FilterFinder {
  private loading?: Promise<Surroundings>;
  private readonly expanded = new Map<string, readonly Step[]>();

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

  readonly expandSound = async ({ filter: id, args = {} }: Step): Promise<readonly Step[]> => {
    const key = JSON.stringify([id, args]);
    const known = this.expanded.get(key);
    if (known) return known;
    const surroundings = await this.surroundings();
    const { plugins, missing } = surroundings;
    const description = plugins.flatMap(({ filters }) => filters).find((each) => each.id === id);
    if (!description && missing) throw new UserError(`There is no sound filter "${id}". ${missing}`);
    if (description && description.group !== SOUND_GROUP)
      throw new UserError(`${id} works on pictures, so it cannot be one of a track's steps.`);
    // The tracks are built long after the pictures, whose signal may have been used by then.
    const steps = description
      ? await (await importStep()).soundStepsOf(description, args, { ...surroundings, signal: undefined })
      : [{ filter: findSoundFilter(id).description.id, args }];
    this.expanded.set(key, steps);
    return steps;
  };

  async find(id: string): Promise<StepFilter> {
    if (FILTER_IDS.includes(id) || SOUND_FILTER_IDS.includes(id)) return findFilter(id);
    const surroundings = await this.surroundings();
    const { plugins, missing } = surroundings;
    const theirs = plugins.flatMap(({ filters }) => filters);
    const description = theirs.find((each) => each.id === id);
    if (description?.group === SOUND_GROUP)
      throw new UserError(`${id} works on sound, so it belongs in a track's steps.`);
    if (description) return (await importStep()).pluginFilter(description, surroundings);
    const known = [...FILTER_IDS, ...theirs.map((each) => each.id)];
    throw new UserError(`There is no filter "${id}"${missing ? `. ${missing}` : suggestion(id, known)}`);
  }
}
