import type { Edition } from '../../matroska/model.ts';
import { numberedName } from '../../platform/file-names.ts';
import { framesOf } from '../../project/ranges.ts';
import type { Recipe } from '../../project/schema.ts';
import { sequenceNames } from '../../project/tracks.ts';
import type { Draft, MediaSummary, Opened, VideoSummary } from '../services/types.ts';
import { record, redo, startHistory, undo } from './history.ts';
import { missingNames, tidied } from './inputs.ts';
import { renamedFile } from './picking.ts';

const GESTURE_PAUSE_MS = 1000;

/**
 * Edits with one gesture are undone together. A name, as for typing in a box, lasts until a pause. A symbol, as for
 * one drag or one command, lasts however long that takes.
 */
export type Gesture = string | symbol;

export const BLANK: Draft = { inputs: [], recipe: { version: 2 }, files: [] };

const UNREAD: Opened = { media: new Map(), editions: [] };

/** An input, as the page knows it. */
export interface Input {
  readonly name: string;
  readonly media: MediaSummary;
}

/** The one document that every workspace shows, and what its inputs hold. Nothing in it is ever changed in place. */
class Project {
  video = $state.raw<VideoSummary>();
  /** What is wrong with its file, as far as it has been decoded. */
  warnings = $state.raw<readonly string[]>([]);
  /** The inputs' chapters that the recipe keeps unless it has `editions`, in the time of the joined source. */
  ownEditions = $state.raw<readonly Edition[]>([]);
  private media = $state.raw(UNREAD.media);
  private history = $state.raw(startHistory(BLANK));
  private lastEdit: { gesture?: Gesture; time: number } = { time: 0 };

  readonly draft = $derived(this.history.present);
  readonly inputs = $derived(this.draft.inputs);
  readonly recipe = $derived(this.draft.recipe);
  readonly files = $derived(this.draft.files);
  readonly steps = $derived(this.recipe.steps ?? []);
  readonly trims = $derived((this.recipe.trims ?? []).map((range) => framesOf(range, this.video?.frames ?? 0)));
  readonly canUndo = $derived(this.history.past.length > 0);
  readonly canRedo = $derived(this.history.future.length > 0);
  readonly isOpen = $derived(this.inputs.length > 0);
  /** The names of the inputs and attachments whose files it does not have. */
  readonly missing = $derived(missingNames(this.draft));
  private readonly names = $derived(JSON.stringify(sequenceNames(this.draft)));
  /** Each input with those that are joined to it, as far as they have been read. The main file's comes first. */
  readonly sequences: readonly (readonly Input[])[] = $derived(
    (JSON.parse(this.names) as string[][])
      .map((names) =>
        names.flatMap((name) => (this.media.has(name) ? { name, media: this.media.get(name) as MediaSummary } : [])),
      )
      .filter((sequence) => sequence.length > 0),
  );
  /** Known before the pictures have been indexed, as `video` is not. */
  readonly hasPictures = $derived(this.media.get(this.inputs[0])?.tracks.some(({ type }) => type === 'video') ?? false);

  fileNamed(name: string): File | undefined {
    return this.files.find((file) => file.name === name);
  }

  start(draft = BLANK, opened = UNREAD): void {
    this.history = startHistory(draft);
    this.lastEdit = { time: 0 };
    this.video = undefined;
    this.show(opened);
  }

  /** Takes note of what the inputs hold. */
  show({ media, editions, video }: Opened): void {
    this.media = media;
    this.ownEditions = editions;
    if (video && video.id === this.video?.id) return;
    this.video = video;
    this.warnings = video?.warnings ?? [];
  }

  /** Replaces keys of the recipe; undefined or an empty list removes one. */
  edit(changes: Partial<Recipe>, gesture?: Gesture): void {
    const recipe = tidied({ ...this.recipe, ...changes });
    if (JSON.stringify(recipe) !== JSON.stringify(this.recipe)) this.editDraft({ recipe }, gesture);
  }

  editDraft(changes: Partial<Draft>, gesture?: Gesture): void {
    const time = performance.now();
    const goesOn = typeof gesture === 'symbol' || time - this.lastEdit.time < GESTURE_PAUSE_MS;
    const amend = !!gesture && gesture === this.lastEdit.gesture && goesOn;
    this.history = record(this.history, { ...this.draft, ...changes }, amend);
    this.lastEdit = { gesture, time };
  }

  /** For a change that follows from other edits, and so is none of its own to undo. */
  amend(changes: Partial<Draft>): void {
    this.history = { ...this.history, present: { ...this.draft, ...changes } };
  }

  /** Changes the present and all that can be undone alike, as when a missing file is found. */
  restore(change: (draft: Draft) => Draft): void {
    const { past, present, future } = this.history;
    this.history = { past: past.map(change), present: change(present), future: future.map(change) };
  }

  /** Keeps the recipe's list of plugins true. */
  notePlugins(used: Readonly<Record<string, string>>): void {
    const { plugins = {}, ...rest } = this.recipe;
    if (JSON.stringify(plugins) === JSON.stringify(used)) return;
    const recipe = Object.keys(used).length > 0 ? { ...rest, plugins: used } : rest;
    this.amend({ recipe });
  }

  /** `name`, or one like it that no file of the project has. */
  freeName(name: string): string {
    let free = name;
    for (let n = 2; this.files.some((file) => file.name === free); n++) {
      free = numberedName(name.replaceAll('%', ''), n, '');
    }
    return free;
  }

  /** Adds files for steps, each in the place of any that has its name and is no input. Gives the names that they get. */
  addFiles(files: readonly File[], gesture?: Gesture): string[] {
    if (files.length === 0) return [];
    const added = files.map((file) =>
      this.inputs.includes(file.name) ? renamedFile(file, this.freeName(file.name)) : file,
    );
    const names = added.map(({ name }) => name);
    this.editDraft({ files: [...this.files.filter(({ name }) => !names.includes(name)), ...added] }, gesture);
    return names;
  }

  undo(): void {
    this.history = undo(this.history);
    this.lastEdit = { time: 0 };
  }

  redo(): void {
    this.history = redo(this.history);
    this.lastEdit = { time: 0 };
  }
}

export const project = new Project();

/** The open video, for the workspaces that are shown only with one. */
export const openVideo = (): VideoSummary => project.video as VideoSummary;

export const hasSound = (): boolean =>
  project.sequences.flat().some(({ media }) => media.tracks.some(({ type }) => type === 'audio'));
