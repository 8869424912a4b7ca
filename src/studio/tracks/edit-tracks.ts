// The open project's tracks and tags, to read and to edit.
import type { Tag } from '../../matroska/model.ts';
import { isTrackTag, tagsOfTrack } from '../../matroska/tags.ts';
import { readTags } from '../../project/metadata.ts';
import { type Gesture, project } from '../state/project.svelte.ts';
import { isDefault, recipeOfRows, type Row, rowsOf, type Settings, withChanged, withSettings } from './rows.ts';

export const trackRows = (): Row[] => rowsOf(project.recipe, project.sequences);

export function setRows(rows: readonly Row[], gesture?: Gesture): void {
  project.edit(recipeOfRows(project.recipe, rows), gesture);
}

export function changeTrack({ key }: Row, changes: Settings, gesture?: Gesture): void {
  setRows(withChanged(trackRows(), key, changes), gesture);
}

export function keepTracks(isKept: (row: Row) => boolean): void {
  setRows(trackRows().map((row) => ({ ...row, kept: isKept(row) })));
}

/** The tracks of a file that has just been added do not become a second default, nor take over from the video's sound. */
export function settleDefaults(name: string, gesture: Gesture): void {
  const rows = trackRows();
  const earlier = rows.filter(
    (row) => row.kept && row.input.name !== name && (isDefault(row) || row.track.type === 'audio'),
  );
  const isRival = (row: Row) =>
    row.input.name === name && isDefault(row) && earlier.some(({ track }) => track.type === row.track.type);
  if (!rows.some(isRival)) return;
  setRows(
    rows.map((row) => (isRival(row) ? withSettings(row, { default: false }) : row)),
    gesture,
  );
}

/** Those of a joined file add to the first one's only what that does not say. */
export function wholeFileTags(): Tag[] {
  const { tags, keep, inputs } = project.recipe;
  if (tags) return readTags(tags);
  return project.sequences.slice(keep?.tags === false ? 1 : 0).flatMap((sequence) => {
    const all: Tag[] = [];
    for (const { name, media } of sequence) {
      const said = all.flatMap(({ simple }) => simple.map((each) => each.name));
      const own = inputs?.[name]?.tags === false ? [] : media.tags.filter((tag) => !isTrackTag(tag));
      all.push(...own.map((tag) => ({ ...tag, simple: tag.simple.filter((each) => !said.includes(each.name)) })));
    }
    return all.filter(({ simple }) => simple.length > 0);
  });
}

export function tagsOfRow({ settings, track, input, isMain }: Row): Tag[] {
  if (settings.tags) return typeof settings.tags === 'string' ? [] : readTags(settings.tags);
  return isMain && project.recipe.keep?.tags === false ? [] : tagsOfTrack(track, input.media.tags);
}
