import type { TrackEntry } from '../../project/schema/tracks.ts';
import { selectorFor } from '../../project/tracks.ts';
import { preview } from '../state/preview.svelte.ts';
import { trackRows } from '../tracks/edit-tracks.ts';
import { isDefault, type Row } from '../tracks/rows.ts';
import { languageName } from '../ui/languages.ts';

/** As the worker is asked for a track. Its name and flags change no sample, and are left out. */
export function entryOf({ input, track, settings: { steps, delay, stretch, parts } }: Row): TrackEntry {
  return { from: selectorFor(input.name, track, input.media.tracks), steps, delay, stretch, parts };
}

/** Tells a track from the others of its kind, in a menu. */
export function soundLabel({ key, header, track, input, isMain }: Row): string {
  const place = trackRows()
    .filter((row) => row.track.type === track.type)
    .findIndex((row) => row.key === key);
  const language = header.language && header.language !== 'und' && languageName(header.language);
  return `${place + 1}. ${[header.name, language, track.codec, !isMain && input.name].filter(Boolean).join(', ')}`;
}

/** Which sound track is played and drawn. */
class Listening {
  /** The key of the row that the user has picked. */
  picked = $state<string>();
  readonly rows = $derived(trackRows().filter(({ track }) => track.type === 'audio'));
  readonly kept = $derived(this.rows.filter(({ kept }) => kept));
  /** By default the one that a player would choose. If the export has none, it is one of those that are left out. */
  readonly row = $derived<Row | undefined>(
    this.kept.find(({ key }) => key === this.picked) ?? this.kept.find(isDefault) ?? this.kept[0] ?? this.rows[0],
  );
  private readonly text = $derived(this.row && JSON.stringify(entryOf(this.row)));

  /** A new object whenever the track's own settings change. */
  readonly track = $derived<TrackEntry | undefined>(this.text && JSON.parse(this.text));
  /** And also whenever the pictures do, as their cuts and their script bear on the sound. */
  readonly entry = $derived(preview.graph && this.track && { ...this.track });
}

export const listening = new Listening();
