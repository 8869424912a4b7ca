import { isCompanion } from './inputs.ts';

export const RECIPE_NAME = /\.(json|m?js)$/i;
const WEIGHTS = /^nnedi3_weights.*\.bin$/i;
export const COLOUR_TABLE = /\.cube$/i;
const STEP_FILE = /\.(glsl|hook|cube|onnx)$/i;

export interface Sorted<Entry> {
  /** Those that a recipe names. */
  readonly named: readonly Entry[];
  readonly recipes: readonly Entry[];
  /** NNEDI3's original weights. */
  readonly weights: readonly Entry[];
  /** mpv shaders, models and colour tables that no step names yet. */
  readonly stepFiles: readonly Entry[];
  /** Their content decides what these are for. The pictures of VobSub subtitles are not among them: they go with their index. */
  readonly others: readonly Entry[];
}

/** Sets apart the files that only their names can tell. `wanted` are the names that the recipes in use have. */
export function sortFiles<Entry extends { readonly name: string }>(
  entries: readonly Entry[],
  wanted: readonly string[],
): Sorted<Entry> {
  const named = entries.filter(({ name }) => wanted.some((each) => each === name || isCompanion(name, each)));
  const rest = entries.filter((entry) => !named.includes(entry));
  const [recipes, weights, stepFiles] = [RECIPE_NAME, WEIGHTS, STEP_FILE].map((pattern) =>
    rest.filter(({ name }) => pattern.test(name)),
  );
  const others = rest.filter(
    (entry) =>
      ![recipes, weights, stepFiles].some((list) => list.includes(entry)) &&
      !rest.some(({ name }) => isCompanion(entry.name, name)),
  );
  return { named, recipes, weights, stepFiles, others };
}
