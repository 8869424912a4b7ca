// Opens a project, and keeps the worker's inputs in step with it. If opening fails, what was open stays as it is.
import { untrack } from 'svelte';
import type { Recipe } from '../../project/schema.ts';
import { sequenceNames } from '../../project/tracks.ts';
import { overrideFiles, shiftedFiles } from '../fields/pin-overrides.ts';
import { app } from '../pwa/app.svelte.ts';
import type { ScriptRequest } from '../services/avisynth.ts';
import { pictureSettings } from '../services/names.ts';
import type { Draft, Opened, OpeningNews } from '../services/types.ts';
import { autosave } from './autosave.svelte.ts';
import { service } from './engine.ts';
import { missingNames, tidied, unlessEmpty, withFile, withoutFiles, withSequences } from './inputs.ts';
import { onNoDisk } from './picking.ts';
import { place } from './place.svelte.ts';
import { frameAtTime, playhead, timeOf } from './playhead.svelte.ts';
import { preview } from './preview.svelte.ts';
import { BLANK, type Gesture, openVideo, project } from './project.svelte.ts';
import { framesNamedIn, rejoined, renumbered, shiftsBetween } from './renumber.ts';
import { loadDraft, projectsOf, type StoredProject } from './store.ts';
import { Task } from './task.svelte.ts';

/** As in mkvmerge, which needs no index. The result stands in for its source, in the links to it and from it. */
const REMUX: Recipe = { version: 2, timing: 'stored', matroska: { keepUids: true } };

const fileNumbers = new WeakMap<File, number>();
let filesSeen = 0;

function numberOf(file: File | undefined): number | undefined {
  if (file && !fileNumbers.has(file)) fileNumbers.set(file, filesSeen++);
  return file && fileNumbers.get(file);
}

/** The same for drafts whose inputs hold the same. */
function inputsKey(draft: Draft): string {
  const { recipe, files } = draft;
  const names = sequenceNames(draft);
  const read = names.flat().map((name) => {
    const { file = name, charset, chapters } = recipe.inputs?.[name] ?? {};
    return [numberOf(files.find((each) => each.name === file)), charset, chapters];
  });
  return JSON.stringify([names, read, pictureSettings(recipe), recipe.keep?.chapters, recipe.chapters !== undefined]);
}

const countsFrames = ({ recipe }: Draft) => framesNamedIn(recipe).length > 0;

/** A remux needs no index, so Tracks goes without one for as long as it can. */
const wantsVideo = (draft: Draft) => project.video !== undefined || place.title !== 'Tracks' || countsFrames(draft);

const isComplete = (draft: Draft) => missingNames(draft).length === 0;

/** What to do with several videos, and which of them in what order. */
export interface SeveralChoice {
  readonly use: 'open' | 'add' | 'join' | 'batch';
  readonly videos: readonly File[];
}

class Opening {
  readonly task = new Task();
  /** Reads the inputs again after an undo, a recipe or a change of workspace. */
  readonly catchingUp = new Task();
  /** What `task` is doing. */
  activity = $state('');
  news = $state.raw<OpeningNews>({});
  /** Says what was left out of an opening that worked. */
  remark = $state<string>();
  /** Videos that were opened together, while the user decides what for. */
  several = $state.raw<{ videos: readonly File[]; choose(choice: SeveralChoice): void }>();
  /** An AviSynth script, while it waits for the files at these paths. */
  script = $state.raw<ScriptRequest & { needs: readonly string[] }>();
  /** The project that was open before a reload, and its frame, which is stored only with an edit. */
  resumed?: { key: string; frame: number };
  private latest?: Promise<void>;
  /** Of the draft whose inputs the worker holds. */
  private readKey?: string;
  /** Where the playhead goes once the video has been indexed. */
  private awaitedFrame?: number;

  private readonly wantedKey = $derived(project.isOpen && project.missing.length === 0 && inputsKey(project.draft));
  private readonly lacksVideo = $derived(project.hasPictures && !project.video && wantsVideo(project.draft));

  get frame(): number {
    return this.awaitedFrame ?? playhead.frame;
  }

  async trySample(): Promise<void> {
    await this.run(async (signal) => {
      this.activity = 'Making a sample';
      const sample = await service('sample').makeSample(signal);
      onNoDisk.add(sample);
      await autosave.flush();
      // An earlier sample that has been worked on stays among the recent projects.
      const unused = (await projectsOf(sample, 'Restore')).find(({ revision }) => revision === undefined);
      await this.load(sample, unused, signal);
    });
  }

  async close(): Promise<void> {
    this.catchingUp.cancel();
    await autosave.flush();
    playhead.seek(0);
    project.start();
    autosave.key = this.readKey = undefined;
    this.dismiss();
    await service('source').close();
  }

  /** Changes how the video is read. That renumbers the frames, so ranges and chapters move with them. */
  async setSource(changes: Recipe['source']): Promise<void> {
    await this.run(async (signal) => {
      const old = openVideo();
      const source = unlessEmpty({ ...project.recipe.source, ...changes });
      this.show(await this.read({ ...project.draft, recipe: { ...project.recipe, source } }, true, signal));
      project.edit({ ...renumbered(project.recipe, old, openVideo()), source });
    });
  }

  /** For an effect. */
  follow(): void {
    const { wantedKey, lacksVideo } = this;
    if (!wantedKey || this.task.running || (wantedKey === this.readKey && !lacksVideo)) return;
    untrack(() => this.catchUp());
  }

  catchUp(): void {
    this.news = {};
    void this.catchingUp.run(async (signal) =>
      this.show(await this.read(project.draft, wantsVideo(project.draft), signal)),
    );
  }

  dismiss(): void {
    this.task.error = this.catchingUp.error = this.remark = undefined;
  }

  /** Shows the progress of some work, and what goes wrong with it. */
  async run(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    if (!app.isolated) return;
    this.activity = '';
    this.news = {};
    this.remark = undefined;
    await (this.latest = this.task.run(work));
  }

  /** Like `run`, but after whatever is running, which that would cancel. */
  async queue(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    while (this.task.running) await this.latest;
    return this.run(work);
  }

  /** Cancelling `task` is the answer too. */
  askAbout(videos: readonly File[], signal: AbortSignal): Promise<SeveralChoice> {
    this.activity = '';
    return new Promise<SeveralChoice>((choose, reject) => {
      this.several = { videos, choose };
      signal.addEventListener('abort', () => reject(signal.reason));
    }).finally(() => (this.several = undefined));
  }

  /** Opens `file` as the main one of a stored project, or else of a new one that also has the files `beside` it. */
  async load(
    file: File,
    stored: StoredProject | undefined,
    signal: AbortSignal,
    beside: readonly File[] = [],
  ): Promise<void> {
    this.activity = `Opening ${file.name}`;
    const shown = place.title;
    const found = stored ? await loadDraft(stored) : { ...BLANK, inputs: [file.name], files: beside };
    let draft = withFile(found, found.inputs[0], file);
    const workspace = stored?.workspace ?? shown;
    const withVideo = workspace !== 'Tracks' || countsFrames(draft);
    if (stored && !stored.files[0].fingerprint && isComplete(draft)) draft = await this.withoutUnusable(draft, signal);
    const opened = isComplete(draft) ? await this.read(draft, withVideo, signal) : undefined;
    await autosave.flush();
    const isRemux = !stored && workspace === 'Tracks' && opened?.media.get(file.name)?.format === 'matroska';
    preview.graph = undefined;
    project.start(isRemux ? { ...draft, recipe: REMUX } : draft, opened);
    autosave.start(stored);
    const resumed = stored && this.resumed?.key === stored.key ? this.resumed : undefined;
    this.resumed = undefined;
    this.seekWhenIndexed((resumed ?? stored)?.frame ?? 0);
    // A workspace that the user has gone to meanwhile stays.
    if (workspace !== 'Batch' && place.title === shown)
      place.title = opened && !project.hasPictures ? 'Tracks' : workspace;
  }

  /** Edits the list of files, once they have all been read. Ranges and chapters stay on their pictures. */
  async change(edit: (draft: Draft) => Draft, signal: AbortSignal, gesture?: Gesture): Promise<void> {
    if (!isComplete(edit(project.draft))) return project.editDraft(edit(project.draft), gesture);
    const isMarked =
      countsFrames(project.draft) || project.recipe.editions !== undefined || overrideFiles(project.draft).length > 0;
    const partsOf = (draft: Draft) => sequenceNames(draft)[0].join('/');
    const moves = isMarked && project.hasPictures && partsOf(edit(project.draft)) !== partsOf(project.draft);
    if (moves) await this.index(signal);
    const old = project.video;
    const withVideo = moves || wantsVideo(project.draft);
    let opened = await this.read(edit(project.draft), withVideo, signal);
    // A video leads the project, in whatever order the files came.
    const hasPictures = ([name]: string[]) =>
      Number(opened.media.get(name)?.tracks.some(({ type }) => type === 'video'));
    const sequences = sequenceNames(edit(project.draft)).sort((a, b) => hasPictures(b) - hasPictures(a));
    const arranged = () => withSequences(edit(project.draft), sequences);
    if (inputsKey(arranged()) !== this.readKey) opened = await this.read(arranged(), withVideo, signal);
    const shifts = moves && old && opened.video && shiftsBetween(old, opened.video);
    const versions = shifts ? await shiftedFiles(project.draft, shifts) : undefined;
    // Other edits may have been made while the files were read.
    const draft = arranged();
    const moved = moves && old && opened.video && rejoined(draft.recipe, old, opened.video, opened.editions);
    const files = draft.files.map((file) => versions?.get(file) ?? file);
    project.editDraft({ ...draft, files, recipe: tidied({ ...draft.recipe, ...moved }) }, gesture);
    this.show(opened);
  }

  /** Makes sure that `project.video` is there, if the project has pictures. */
  async index(signal: AbortSignal): Promise<void> {
    if (!project.video && isComplete(project.draft)) this.show(await this.read(project.draft, true, signal));
  }

  private seekWhenIndexed(frame: number): void {
    playhead.seek(frame);
    this.awaitedFrame = project.video ? undefined : frame;
  }

  /** The first release took any file for an input, and one of no use must not keep its project shut. */
  private async withoutUnusable(draft: Draft, signal: AbortSignal): Promise<Draft> {
    const unusable: string[] = [];
    for (const file of draft.files.filter(({ name }) => draft.inputs.indexOf(name) > 0)) {
      const { kind } = await service('examine').examine(
        file,
        draft.files,
        draft.recipe.inputs?.[file.name]?.charset,
        signal,
      );
      if (kind === 'refused' || kind === 'text' || kind === 'picture') unusable.push(file.name);
    }
    if (unusable.length === 0) return draft;
    this.remark = `These hold no tracks that can be read, and are left out: ${unusable.join(', ')}.`;
    return withoutFiles(draft, unusable);
  }

  private async read(draft: Draft, withVideo: boolean, signal: AbortSignal): Promise<Opened> {
    if (this.task.running) this.catchingUp.cancel();
    playhead.speed = 0;
    this.readKey = undefined;
    const tell = (news: OpeningNews) => void (this.news = { ...this.news, ...news });
    const opened = await service('source').open(draft, withVideo, signal, tell);
    signal.throwIfAborted();
    this.readKey = inputsKey(draft);
    return opened;
  }

  private show(opened: Opened): void {
    const [old, time] = [project.video, timeOf(playhead.frame)];
    project.show(opened);
    if (project.video === old) return;
    preview.graph = undefined;
    this.seekWhenIndexed(this.awaitedFrame ?? frameAtTime(time));
  }
}

export const opening = new Opening();
