// Opens what the user picks or drops. If that fails, the project that was open stays as it is.
import { onMount, untrack } from 'svelte';
import { checkWeightsSize, WEIGHTS_FILE } from '../../filters/fields/nnedi3/layout.ts';
import { UserError } from '../../platform/errors.ts';
import type { WebFolder } from '../../platform/folders.ts';
import { isPluginName } from '../../script/names.ts';
import { app } from '../pwa/app.svelte.ts';
import { keepStandbyFile } from '../services/standby-files.ts';
import type { OpeningNews, VideoSummary } from '../services/types.ts';
import { autosave, type Origin } from './autosave.svelte.ts';
import { addShaders } from './dropped-shaders.ts';
import { service } from './engine.ts';
import { incoming } from './incoming.svelte.ts';
import { type Picked, pickFiles, withHandle } from './picking.ts';
import { pickFolder, treeOf } from './picking-folders.ts';
import { frameAtTime, playhead, timeOf } from './playhead.svelte.ts';
import { plugins } from './plugins.svelte.ts';
import { preview } from './preview.svelte.ts';
import { BLANK, openVideo, project } from './project.svelte.ts';
import { renumbered } from './renumber.ts';
import { sortFiles } from './sort-files.ts';
import { keyOf, loadProject, type StoredProject, storedVideo } from './store.ts';
import { Task } from './task.svelte.ts';

declare global {
  interface Window {
    launchQueue?: { setConsumer(consume: (launch: { files: readonly FileSystemFileHandle[] }) => void): void };
  }
}

/** Gives false to pass the files on to the project after all. */
type Receiver = (files: File[]) => unknown;

const filesOf = (picked: readonly Picked[]): File[] => picked.map(({ file }) => file);

class Opening {
  readonly task = new Task();
  /** What `task` is doing. */
  activity = $state('');
  news = $state.raw<OpeningNews>({});
  /** Says what was left out of an opening that worked. */
  remark = $state<string>();
  /** The files last picked or dropped, whether or not they could be opened. */
  files = $state.raw<readonly File[]>([]);
  /** Takes files in place of the project: see `useFiles`. */
  receiver?: Receiver;

  async pick(): Promise<void> {
    await this.run(async (signal) => {
      const picked = await pickFiles();
      if (picked.length > 0) await this.take(picked, signal);
    });
  }

  async drop(picked: Promise<Picked[]>): Promise<void> {
    await this.run(async (signal) => {
      if ((await picked).length > 0) await this.take(await picked, signal);
    });
  }

  async pickFolder(): Promise<void> {
    await this.run(async () => this.takeFolder(await pickFolder()));
  }

  async dropFolder(folder: Promise<WebFolder>): Promise<void> {
    await this.run(async () => this.takeFolder(await folder));
  }

  /** Opens the files with which the system starts the installed app. */
  awaitLaunch(): void {
    window.launchQueue?.setConsumer(({ files }) => {
      if (files.length > 0) void this.drop(Promise.all(files.map(withHandle)));
    });
  }

  async trySample(): Promise<void> {
    await this.run(async (signal) => {
      this.activity = 'Making a sample';
      await this.load(await service('sample').makeSample(signal), { generated: true }, signal, { afresh: true });
    });
  }

  async reopen({ key, name, handle }: StoredProject): Promise<void> {
    await this.run(async (signal) => {
      const video = await storedVideo(key);
      if (video) return this.load(video, { generated: true }, signal);
      if (!handle) {
        this.remark = `This browser cannot reopen files by itself. Choose ${name} again, and your edits come back.`;
        const picked = await pickFiles();
        if (picked.length === 0) return;
        this.remark = undefined;
        return this.take(picked, signal);
      }
      await handle.requestPermission({ mode: 'read' });
      const { file } = await withHandle(handle).catch(() => {
        throw new UserError(`${name} is no longer where it was. Open it with “Open files”, and your edits come back.`);
      });
      await this.load(file, { handle }, signal);
    });
  }

  async close(): Promise<void> {
    await autosave.flush();
    playhead.seek(0);
    project.start(undefined);
    await service('source').close();
  }

  /** Follows or ignores the flags of soft telecine. That renumbers the frames, so ranges and chapters move with them. */
  async setPulldown(applyPulldown: boolean): Promise<void> {
    await this.run(async (signal) => {
      const old = openVideo();
      const video = await this.switchPulldown(applyPulldown, signal);
      project.edit({
        ...renumbered(project.recipe, old, video),
        source: applyPulldown ? { applyPulldown } : undefined,
      });
    });
  }

  /** For an effect: opens the video anew when an undo or a recipe wants it read the other way. */
  follow(): void {
    const wanted = project.recipe.source?.applyPulldown ?? false;
    if (project.video?.pulldown !== !wanted) return;
    untrack(() => void this.run(async (signal) => void (await this.switchPulldown(wanted, signal))));
  }

  dismiss(): void {
    this.task.error = this.remark = undefined;
  }

  private async run(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    if (!app.isolated) return;
    this.activity = '';
    this.news = {};
    this.remark = undefined;
    await this.task.run(work);
  }

  private openInWorker(file: File, applyPulldown: boolean, signal: AbortSignal): Promise<VideoSummary> {
    this.activity = `Opening ${file.name}`;
    playhead.speed = 0;
    return service('source').open(file, applyPulldown, signal, (news) => void (this.news = { ...this.news, ...news }));
  }

  private async switchPulldown(applyPulldown: boolean, signal: AbortSignal): Promise<VideoSummary> {
    const video = await this.openInWorker(openVideo().file, applyPulldown, signal);
    const time = timeOf(playhead.frame);
    project.video = video;
    playhead.seek(frameAtTime(time));
    return video;
  }

  private async takeFolder(folder: WebFolder | undefined): Promise<void> {
    if (folder) await (await import('../batch/actions.ts')).openBatch(folder);
  }

  private async take(all: readonly Picked[], signal: AbortSignal): Promise<void> {
    const picked = all.filter(({ file }) => !isPluginName(file.name));
    for (const { file } of all.filter((each) => !picked.includes(each))) {
      this.activity = `Adding ${file.name}`;
      this.remark = await plugins.install(file);
    }
    if (picked.length === 0) return;
    this.files = filesOf(picked);
    if (this.receiver && this.receiver([...this.files]) !== false) return;
    const image = this.files.find(({ name }) => /\.iso$/i.test(name));
    if (image) return this.takeFolder(treeOf(image.name, this.files));
    const sorted = () => sortFiles(picked, project.video !== undefined, [project.recipe, incoming.recipe ?? {}]);
    // A recipe comes first, as it may name some of the other files.
    const { recipe } = sorted();
    if (recipe) await incoming.readFile(recipe.file);
    const { video, weights, companions, unused } = sorted();
    if (video) {
      incoming.postponed = true;
      await this.load(video.file, { handle: video.handle }, signal);
    }
    if (companions.length > 0) project.addFiles('inputs', filesOf(companions));
    // The video's saved steps may name some of them too.
    const { assets, shaders } = sorted();
    if (assets.length > 0) project.addFiles('assets', filesOf(assets));
    await addShaders(filesOf(shaders), signal);
    if (weights) await this.installWeights(weights.file);
    if (unused.length > 0) {
      this.remark = `One video is opened at a time. Left out: ${unused.map(({ file }) => file.name).join(', ')}.`;
    }
  }

  private async installWeights(dropped: File): Promise<void> {
    checkWeightsSize(dropped.name, dropped.size);
    const file = new File([await dropped.arrayBuffer()], WEIGHTS_FILE);
    if (project.video) project.addFiles('assets', [file]);
    await keepStandbyFile(file);
    this.remark = `${dropped.name} is kept in this browser. NNEDI3 now has every window with every number of neurons.`;
  }

  private async load(file: File, origin: Origin, signal: AbortSignal, { afresh = false } = {}): Promise<void> {
    await autosave.flush();
    // A browser that stores nothing can still open files.
    const found = afresh ? undefined : await loadProject(keyOf(file)).catch(() => undefined);
    const { stored, draft = BLANK, missing = [] } = found ?? {};
    const video = await this.openInWorker(file, draft.recipe.source?.applyPulldown ?? false, signal);
    const basis = afresh ? undefined : { draft, revision: stored?.revision };
    autosave.start({ ...origin, handle: origin.handle ?? stored?.handle }, basis);
    preview.graph = undefined;
    project.start(video, draft);
    playhead.seek(stored?.frame ?? 0);
    if (missing.length > 0) this.remark = `Add these again, as they were too large to keep: ${missing.join(', ')}.`;
  }
}

export const opening = new Opening();

/** While the calling component is on screen, "Open files" and drops go to `receiver` and open no project. */
export function useFiles(receiver: Receiver): void {
  onMount(() => {
    opening.receiver = receiver;
    return () => {
      if (opening.receiver === receiver) opening.receiver = undefined;
    };
  });
}
