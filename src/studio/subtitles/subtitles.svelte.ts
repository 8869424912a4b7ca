import { untrack } from 'svelte';
import { isAbort } from '../../platform/errors.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { selectorFor } from '../../project/tracks.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { explain } from '../state/task.svelte.ts';
import { trackRows } from '../tracks/edit-tracks.ts';
import type { Row } from '../tracks/rows.ts';

/** Which subtitles the viewer draws. That changes nothing in an export. */
class Subtitles {
  /** How many seconds of the chosen track have been read: Infinity at its end. */
  read = $state(0);
  error = $state<string>();
  private key = $state<string>();
  private seen: { main?: string; keys: readonly string[] } = { keys: [] };

  readonly choices = $derived(project.video ? trackRows().filter(({ track }) => track.type === 'subtitles') : []);
  private readonly row = $derived(this.choices.find(({ key }) => key === this.key));
  /** All that decides what is drawn. As text, it stays the same through edits of anything else. */
  private readonly wanted = $derived.by(() => {
    if (!this.row) return undefined;
    const { input, track, settings } = this.row;
    const { delay, stretch, timestamps, parts, burn, forced } = settings;
    const onlyForced = burn === 'forced' ? { burn, forced } : {};
    const entry = {
      from: selectorFor(input.name, track, input.media.tracks),
      delay,
      stretch,
      timestamps,
      parts,
      ...onlyForced,
    };
    const { attachments, inputs, timing } = project.recipe;
    return JSON.stringify([entry, project.video?.id, project.inputs, attachments, inputs, timing]);
  });

  // Its effects outlive the viewer, so that a change of workspace does not read the track again.
  constructor() {
    $effect.root(() => {
      $effect(() => this.showAdded());
      $effect(() => this.follow());
    });
  }

  get chosen(): Row | undefined {
    return this.row;
  }

  set chosen(row: Row | undefined) {
    this.key = row?.key;
  }

  /** A file that has just been added is shown at once, and so is a track that is now to be burnt in. */
  private showAdded(): void {
    const [{ choices }, [main]] = [this, project.inputs];
    const known = main === this.seen.main ? this.seen.keys : [];
    const markOf = ({ key, kept, settings }: Row) => (kept && settings.burn ? `${settings.burn}:${key}` : key);
    const isFirstUse = (row: Row) => choices.find(({ track }) => track === row.track) === row;
    const added =
      choices.find((row) => markOf(row) !== row.key && !known.includes(markOf(row))) ??
      choices.find((row) => !row.isMain && !known.includes(row.key) && isFirstUse(row));
    if (added || main !== this.seen.main) this.key = added?.key;
    this.seen = { main, keys: choices.flatMap((row) => [row.key, markOf(row)]) };
  }

  private follow(): (() => void) | undefined {
    const { wanted } = this;
    this.error = undefined;
    this.read = 0;
    if (!wanted) return undefined;
    const [entry] = JSON.parse(wanted) as [TrackEntry];
    const controller = new AbortController();
    const onRead = (seconds: number) => void (controller.signal.aborted || (this.read = seconds));
    service('subtitles')
      .show(
        untrack(() => project.draft),
        entry,
        controller.signal,
        onRead,
      )
      .catch((error: unknown) => controller.signal.aborted || this.fail(error));
    return () => controller.abort();
  }

  next(): void {
    this.chosen = this.choices.at(this.choices.findIndex((choice) => choice === this.chosen) + 1);
  }

  fail(error: unknown): void {
    if (!isAbort(error)) this.error = explain(error);
  }
}

export const subtitles = new Subtitles();
