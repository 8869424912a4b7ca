import type { Recipe } from '../../project/schema.ts';
import { baseName } from '../services/names.ts';

export const RECIPE_NAME = /\.(json|m?js)$/i;
const COMPANION =
  /\.(srt|ass|ssa|vtt|sup|idx|sub|xml|ttf|otf|ttc|wav|w64|flac|mp3|mp2|m4a|aac|e?ac3|dts|thd|opus|oga|mka|mks)$/i;
const WEIGHTS = /^nnedi3_weights.*\.bin$/i;
const SHADER = /\.(glsl|hook)$/i;
const TEXT = /\.txt$/i;

export interface Sorted<Entry> {
  readonly video?: Entry;
  readonly recipe?: Entry;
  /** NNEDI3's original weights. */
  readonly weights?: Entry;
  /** mpv shaders that no step names yet. */
  readonly shaders: readonly Entry[];
  /** Audio, subtitles, chapters, tags and fonts, to go into the export. */
  readonly companions: readonly Entry[];
  /** The files that steps name. */
  readonly assets: readonly Entry[];
  /** Further videos and recipes. */
  readonly unused: readonly Entry[];
}

/** Whatever in a recipe's steps, or in quotes in its script, may be the name of a file. */
export function namesIn({ steps = [], script = '' }: Pick<Recipe, 'steps' | 'script'>): string[] {
  const quoted = ['"', "'", '`'].flatMap((quote) => script.split(quote));
  return [...steps.flatMap(({ args = {} }) => Object.values(args).flat()), ...quoted].map((each) =>
    baseName(String(each)),
  );
}

/** Decides by their names what files are for. Whatever has no known use is tried as a video, whose content decides. */
export function sortFiles<Entry extends { readonly name: string }>(
  entries: readonly Entry[],
  hasVideo: boolean,
  recipesInUse: readonly Parameters<typeof namesIn>[0][],
): Sorted<Entry> {
  const wanted = recipesInUse.flatMap(namesIn);
  const assets = entries.filter(({ name }) => wanted.includes(name));
  const others = entries.filter((entry) => !assets.includes(entry));
  const named = (pattern: RegExp) => others.filter(({ name }) => pattern.test(name));
  const [recipes, sure, texts] = [named(RECIPE_NAME), named(COMPANION), named(TEXT)];
  const [weights, shaders] = [named(WEIGHTS), named(SHADER)];
  const videos = others.filter(
    (entry) => ![recipes, sure, texts, weights, shaders].some((list) => list.includes(entry)),
  );
  // Text beside a video is its chapters. Alone it is more likely a mistake, which opening it will explain.
  const video = videos.at(0) ?? texts.at(0) ?? (hasVideo ? undefined : sure.at(0));
  const companions = [...sure, ...texts].filter((entry) => entry !== video);
  return {
    video,
    recipe: recipes.at(0),
    weights: weights.at(0),
    shaders,
    companions,
    assets,
    unused: [...videos.slice(1), ...recipes.slice(1)],
  };
}
