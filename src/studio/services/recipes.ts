import { type FilterDescription, GROUPS } from '../../engine/define-filter.ts';
import { FILTERS } from '../../filters/registry.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { MAX_RECIPE_BYTES, parseRecipeText } from '../../recipe/parse.ts';
import type { Recipe } from '../../recipe/schema.ts';
import { readText } from '../../sidecars/text.ts';

export { recipeFromFragment as fromLink, recipeToFragment as toLink } from '../../recipe/share-link.ts';

export async function fromFile(file: File): Promise<Recipe> {
  const { text } = await readText(openWebFile(file), { maxBytes: MAX_RECIPE_BYTES });
  return parseRecipeText(text, file.name);
}

/** Every filter, in the order of the step picker's groups. */
export function filters(): FilterDescription[] {
  return GROUPS.flatMap((group) =>
    FILTERS.map(({ description }) => description).filter((each) => each.group === group),
  );
}
