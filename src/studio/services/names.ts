// The names by which a recipe calls files. Both the page and the worker load this.
import { baseName } from '../../platform/file-names.ts';
import type { Recipe } from '../../project/schema.ts';

/** Whatever in a recipe's steps, or in quotes in its script, may be the name of a file. */
export function namesIn({ steps = [], script = '' }: Pick<Recipe, 'steps' | 'script'>): string[] {
  const quoted = ['"', "'", '`'].flatMap((quote) => script.split(quote));
  return [...steps.flatMap(({ args = {} }) => Object.values(args).flat()), ...quoted].map((each) =>
    baseName(String(each)),
  );
}

/** What a recipe says about the source's frames and their times, besides which files they come from. */
export function pictureSettings({ source, tracks = [] }: Recipe): unknown[] {
  const timings = tracks
    .filter(({ from }) => from.type !== 'audio' && from.type !== 'subtitles')
    .map(({ stretch, defaultDuration, timestamps, parts }) => [stretch, defaultDuration, timestamps, parts]);
  return [
    { ...source, applyPulldown: source?.applyPulldown ?? false },
    timings.filter((timing) => timing.some((each) => each !== undefined)),
  ];
}
