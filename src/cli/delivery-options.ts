// The settings that `render` takes as flags, so that a preset or a script needs no recipe file to have them.
import { CONTAINER_FORMATS } from '../output/containers.ts';
import type { Container, Offer } from '../output/model.ts';
import { parseRecipe } from '../project/parse.ts';
import type { Recipe } from '../project/schema.ts';

export interface DeliveryOptions {
  readonly size?: string;
  readonly plays?: string;
  /** Keys of the recipe's `video`, with their values as they were typed. */
  readonly video?: readonly (readonly [key: string, value: string])[];
}

function valueOf(key: string, text: string): unknown {
  // ProRes has a profile called 4444.
  if (key === 'profile') return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The flags take the place of what the recipe says. Settings for another codec go with it. */
export function withDelivery(recipe: Recipe, options: DeliveryOptions, container: Container): Recipe {
  const { size, plays, video: typed } = options;
  if (!size && !plays && !typed) return recipe;
  const given = Object.fromEntries((typed ?? []).map(([key, text]) => [key, valueOf(key, text)]));
  const codec = given.codec ?? recipe.video?.codec ?? CONTAINER_FORMATS[container].usualVideo;
  const own = (recipe.video?.codec ?? codec) === codec ? recipe.video : undefined;
  // A size, a quality and a bitrate each take the place of the others.
  const rates = size || 'crf' in given || 'bitrate' in given ? { crf: undefined, bitrate: undefined } : {};
  const video = typed ? { ...own, ...rates, codec, ...given } : own && { ...own, ...rates };
  return parseRecipe({ ...recipe, video, ...(size && { size }), ...(plays && { plays }) }, 'The options');
}

/** Tells how to take an offer: by the recipe, and by flags where there are some for all of it. */
export function describeOffer({ label, change }: Offer): string {
  const { plays, video = {}, ...others } = change;
  const settings = Object.entries(video).filter(([, value]) => value !== undefined);
  const hasFlags = Object.keys(others).length === 0 && settings.every(([, value]) => /^[\w.-]+$/.test(String(value)));
  const flags = [...(plays ? [`--plays ${plays}`] : []), ...settings.map((entry) => `--video ${entry.join('=')}`)];
  const byRecipe = `${label}: put ${JSON.stringify(change).slice(1, -1)} in the recipe.`;
  return hasFlags && flags.length > 0 ? `${byRecipe} Or add ${flags.join(' ')}` : byRecipe;
}
