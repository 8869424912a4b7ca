// Opens a video with its stored edits. If that fails, the project that was open stays as it is.
import { untrack } from 'svelte';
import { app } from '../pwa/app.svelte.ts';
import type { OpeningNews, VideoSummary } from '../services/types.ts';
import { autosave, type Origin } from './autosave.svelte.ts';
import { service } from './engine.ts';
import { frameAtTime, playhead, timeOf } from './playhead.svelte.ts';
import { preview } from './preview.svelte.ts';
import { BLANK, openVideo, project } from './project.svelte.ts';
import { renumbered } from './renumber.ts';
import { keyOf, loadProject, withMain } from './store.ts';
import { Task } from './task.svelte.ts';

class Opening {
  readonly task = new Task();
  /** What `task` is doing. */
  activity = $state('');
  news = $state.raw<OpeningNews>({});
  /** Says what was left out of an opening that worked. */
  remark = $state<string>();

  async trySample(): Promise<void> {
    await this.run(async (signal) => {
      this.activity = 'Making a sample';
      await this.load(await service('sample').makeSample(signal), { generated: true }, signal, { afresh: true });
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

  /** Shows the progress of some work, and what goes wrong with it. */
  async run(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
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

  async load(file: File, origin: Origin, signal: AbortSignal, { afresh = false } = {}): Promise<void> {
    await autosave.flush();
    // A browser that stores nothing can still open files.
    const found = afresh ? undefined : await loadProject(keyOf(file)).catch(() => undefined);
    const { stored, missing = [] } = found ?? {};
    const draft = withMain(found?.draft ?? BLANK, file);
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
