import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { UserError } from '../platform/errors.ts';
import { MAX_LINK_LENGTH } from './limits.ts';
import { MAX_RECIPE_BYTES, parseRecipeText } from './parse.ts';
import type { Recipe } from './schema.ts';

const KEY = 'recipe';

/** The URL fragment that carries a recipe: `#recipe=` and its JSON, deflated, in base64url. */
export function recipeToFragment(recipe: Recipe): string {
  if (recipe.python) throw new UserError('A link cannot hold a VapourSynth script. Send its .vpy file instead.');
  const packed = strFromU8(deflateSync(strToU8(JSON.stringify(recipe)), { level: 9 }), true);
  const text = btoa(packed).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  if (text.length > MAX_LINK_LENGTH)
    throw new UserError('This recipe is too long for a link. Save it as a file instead.');
  return `#${KEY}=${text}`;
}

/** The recipe in a URL fragment, if it has one. A link is untrusted, so its size is bounded before and after inflating. */
export function recipeFromFragment(fragment: string): Recipe | undefined {
  const text = new URLSearchParams(fragment.replace(/^#/, '')).get(KEY);
  if (text === null) return undefined;
  if (text.length > MAX_LINK_LENGTH) throw new UserError('The link is longer than a recipe can be.');
  let json: Uint8Array;
  try {
    const packed = strToU8(atob(text.replaceAll('-', '+').replaceAll('_', '/')), true);
    json = inflateSync(packed, { out: new Uint8Array(MAX_RECIPE_BYTES) });
  } catch {
    throw new UserError('The link is damaged or cut short. Ask for it again, and copy all of it.');
  }
  if (json.length >= MAX_RECIPE_BYTES) throw new UserError('The link holds more than a recipe can.');
  const recipe = parseRecipeText(strFromU8(json), 'The link');
  if (recipe.python) throw new UserError('The link holds Python, which a link never runs. Ask for the .vpy file.');
  return recipe;
}
