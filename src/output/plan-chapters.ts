import type { Timeline } from '../engine/timeline.ts';
import type { Edition } from '../matroska/model.ts';
import { moveEdition, recipeEdition } from './chapters.ts';
import type { ExportJob, Warn } from './job.ts';
import type { Provider } from './plan-tracks.ts';

/**
 * The output's chapters. Those of the recipe or of an extra file replace the source's, unless `keep.chapters` is true.
 * `whole` says that the output has the source's own timing, in which case no stored chapter changes.
 */
export function planChapters(
  job: ExportJob,
  providers: readonly Provider[],
  output: Timeline,
  whole: boolean,
  warn: Warn,
): Edition[] {
  const { recipe, source } = job;
  const { timeline } = source.clip;
  const [own, ...extras] = providers.map(({ supply }) => supply.editions);
  const replaced = recipe.chapters !== undefined || extras.some((editions) => editions.length > 0);
  if (replaced && own.length > 0 && recipe.keep?.chapters === undefined) {
    warn(`The chapters of ${source.file.name} are replaced by the new ones.`);
  }
  const stored = [...extras.flat(), ...((recipe.keep?.chapters ?? !replaced) ? own : [])];

  const moved = stored.flatMap((edition) => {
    if (whole) return [edition];
    if (!edition.ordered) return [moveEdition(edition, timeline, output, () => undefined)];
    warn('An ordered edition cannot follow cuts or a change of speed, and is left out.');
    return [];
  });
  if (!recipe.chapters?.length) return moved;

  const added = moveEdition(recipeEdition(recipe.chapters, timeline), timeline, output, ({ names }) =>
    warn(`The chapter "${names[0].text}" has no frames left after the cuts, and is left out.`),
  );
  const host = moved.find(({ ordered }) => !ordered);
  const chapters = [...(host?.chapters ?? []), ...added.chapters].sort((a, b) => a.start - b.start);
  return [{ ...host, chapters }, ...moved.filter((edition) => edition !== host)];
}
