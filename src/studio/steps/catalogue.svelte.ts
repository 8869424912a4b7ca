import type { FilterDescription } from '../../engine/define-filter.ts';
import { service } from '../state/engine.ts';
import { plugins } from '../state/plugins.svelte.ts';
import { project } from '../state/project.svelte.ts';

let filters = $state.raw<readonly FilterDescription[]>([]);
/** The edition of the plugins that has been asked for. */
let requested: number | undefined;

/** Every filter. It is empty until the worker has answered. */
export function catalogue(): readonly FilterDescription[] {
  if (requested !== plugins.edition) {
    requested = plugins.edition;
    // Whatever else needs the worker will say why it cannot be reached.
    service('recipes')
      .filters()
      .then(
        (all) => (filters = all),
        () => (requested = undefined),
      );
  }
  return filters;
}

export const describeFilter = (id: string): FilterDescription | undefined =>
  catalogue().find((filter) => filter.id === id || filter.aliases?.includes(id));

export const titleOf = (id: string): string => describeFilter(id)?.title ?? id;

/** As in "2. Remove halos". */
export const stepName = (index: number): string => `${index + 1}. ${titleOf(project.steps[index]?.filter ?? '')}`;
