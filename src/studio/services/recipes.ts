import { type FilterDescription, GROUPS } from '../../engine/define-filter.ts';
import { FILTERS } from '../../filters/registry.ts';
import { UserError } from '../../platform/errors.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { MAX_RECIPE_BYTES, parseRecipeText } from '../../recipe/parse.ts';
import type { Recipe } from '../../recipe/schema.ts';

export { recipeFromFragment as fromLink, recipeToFragment as toLink } from '../../recipe/share-link.ts';

export async function fromFile(file: File): Promise<Recipe> {
  if (file.size > MAX_RECIPE_BYTES) throw new UserError(`${file.name} is too large to be a recipe.`);
  return parseRecipeText(new TextDecoder().decode(await openWebFile(file).read(0, file.size)), file.name);
}

/** Every filter, in the order of the step picker's groups. */
export function filters(): FilterDescription[] {
  return GROUPS.flatMap((group) =>
    FILTERS.map(({ description }) => description).filter((each) => each.group === group),
  );
}
