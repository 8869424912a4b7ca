import { type FilterDescription, GROUPS, SOUND_GROUP } from '../../engine/define-filter.ts';
import { FILTERS, SOUND_FILTERS } from '../../filters/registry.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { MAX_RECIPE_BYTES, parseRecipeText, recipeOfScript } from '../../project/parse.ts';
import type { Recipe } from '../../project/schema.ts';
import { isScriptName } from '../../script/names.ts';
import { installedPlugins } from '../../script/plugins/installed.ts';
import { readText } from '../../sidecars/text.ts';
import { engine } from './session.ts';

export { recipeFromFragment as fromLink, recipeToFragment as toLink } from '../../project/share-link.ts';

export async function fromFile(file: File): Promise<Recipe> {
  const { text } = await readText(openWebFile(file), { maxBytes: MAX_RECIPE_BYTES });
  return isScriptName(file.name) ? recipeOfScript(text, file.name) : parseRecipeText(text, file.name);
}

/** Every filter, in the order of the step picker's groups. */
export async function filters(): Promise<FilterDescription[]> {
  const { plugins } = await installedPlugins(engine);
  const all = [
    ...[...FILTERS, ...SOUND_FILTERS].map(({ description }) => description),
    ...plugins.flatMap((plugin) => plugin.filters),
  ];
  return [...GROUPS, SOUND_GROUP].flatMap((group) => all.filter((each) => each.group === group));
}
