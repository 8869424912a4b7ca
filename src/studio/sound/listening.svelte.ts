import type { TrackEntry } from '../../project/schema/tracks.ts';
import { selectorFor } from '../../project/tracks.ts';
import { preview } from '../state/preview.svelte.ts';
import { trackRows } from '../tracks/edit-tracks.ts';
import { isDefault, type Row } from '../tracks/rows.ts';

/** As the worker is asked for a track. Its name and flags change no sample, and are left out. */
export function entryOf({ input, track, settings: { steps, delay, stretch, parts } }: Row): TrackEntry {
  return { from: selectorFor(input.name, track, input.media.tracks), steps, delay, stretch, parts };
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

  /** A new object whenever the sound may have changed, which the cuts and a script can do too. */
  readonly entry = $derived.by((): TrackEntry | undefined =>
    preview.graph && this.text ? JSON.parse(this.text) : undefined,
  );
}

export const listening = new Listening();
