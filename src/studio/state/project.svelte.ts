import type { Edition } from '../../matroska/model.ts';
import { numberedName } from '../../platform/file-names.ts';
import { framesOf } from '../../project/ranges.ts';
import type { Recipe } from '../../project/schema.ts';
import type { Draft, VideoSummary } from '../services/types.ts';
import { record, redo, startHistory, undo } from './history.ts';

const GESTURE_PAUSE_MS = 1000;

/**
 * Edits with one gesture are undone together. A name, as for typing in a box, lasts until a pause. A symbol, as for
 * one drag or one command, lasts however long that takes.
 */
export type Gesture = string | symbol;

export const BLANK: Draft = { inputs: [], recipe: { version: 2 }, files: [] };

/** The open video and what the user has made of it. Nothing in it is ever changed in place. */
class Project {
  video = $state.raw<VideoSummary>();
  /** What is wrong with its file, as far as it has been decoded. */
  warnings = $state.raw<readonly string[]>([]);
  /** The inputs' chapters that the recipe keeps unless it has `editions`, in the time of the joined source. */
  ownEditions = $state.raw<readonly Edition[]>([]);
  private history = $state.raw(startHistory(BLANK));
  private lastEdit: { gesture?: Gesture; time: number } = { time: 0 };

  readonly draft = $derived(this.history.present);
  readonly inputs = $derived(this.draft.inputs);
  readonly recipe = $derived(this.draft.recipe);
  readonly files = $derived(this.draft.files);
  readonly steps = $derived(this.recipe.steps ?? []);
  readonly trims = $derived((this.recipe.trims ?? []).map((range) => framesOf(range, this.video?.frames ?? 0)));
  readonly chapters = $derived(this.recipe.chapters ?? []);
  readonly canUndo = $derived(this.history.past.length > 0);
  readonly canRedo = $derived(this.history.future.length > 0);

  start(video: VideoSummary | undefined, draft = BLANK): void {
    this.video = video;
    this.warnings = video?.warnings ?? [];
    this.history = startHistory(draft);
    this.lastEdit = { time: 0 };
  }

  /** Replaces keys of the recipe; undefined or an empty list removes one. */
  edit(changes: Partial<Recipe>, gesture?: Gesture): void {
    // No editions at all is a choice: without the key, the inputs' would come back.
    const isSet = ([key, value]: [string, unknown]) =>
      Array.isArray(value) ? value.length > 0 || key === 'editions' : value !== undefined;
    const recipe = Object.fromEntries(Object.entries({ ...this.recipe, ...changes }).filter(isSet)) as Recipe;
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
      this.inputs.includes(file.name) ? new File([file], this.freeName(file.name), file) : file,
    );
    const names = added.map(({ name }) => name);
    this.editDraft({ files: [...this.files.filter(({ name }) => !names.includes(name)), ...added] }, gesture);
    return names;
  }

  addInputs(files: readonly File[]): void {
    const gesture = Symbol();
    const names = this.addFiles(files, gesture);
    if (names.length > 0) this.editDraft({ inputs: [...this.inputs, ...names] }, gesture);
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

export const hasSound = (): boolean => openVideo().info.streams.some(({ type }) => type === 'audio');
