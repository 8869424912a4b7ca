import { untrack } from 'svelte';
import { pinNewOverrides } from '../fields/pin-overrides.ts';
import type { GraphSummary } from '../services/types.ts';
import { service } from './engine.ts';
import { plugins } from './plugins.svelte.ts';
import { project } from './project.svelte.ts';
import { Task } from './task.svelte.ts';

/** Keeps the worker's clip graph in step with the project. */
class Preview {
  /** The last graph that was built. While `task` runs, it is behind the project. */
  graph = $state.raw<GraphSummary>();
  /** How far a step that must look at the pixels has got. */
  progress = $state<number>();
  readonly task = new Task();

  // Chapters and codecs change no picture, so they must not cause a rebuild.
  private readonly picture = $derived(
    JSON.stringify([project.steps, project.trims, project.recipe.script, project.recipe.python, project.recipe.output]),
  );

  /** For an effect. */
  follow(): void {
    const [video] = [project.video, this.picture, project.files, plugins.edition];
    untrack(() => (video ? void this.rebuild() : this.task.cancel()));
  }

  private async rebuild(): Promise<void> {
    this.progress = undefined;
    void pinNewOverrides();
    const onProgress = (fraction: number) => void (this.progress = fraction);
    // A thousand chapters take a while to send.
    const draft = { ...project.draft, recipe: { ...project.recipe, chapters: undefined, editions: undefined } };
    const graph = await this.task.run((signal) => service('preview').build(draft, signal, onProgress));
    if (!graph) return;
    this.graph = graph;
    // Whatever has failed may be in want of a plugin that the recipe names.
    const failed = graph.script?.error ?? graph.steps.find(({ error }) => error);
    project.notePlugins({ ...(failed && project.recipe.plugins), ...graph.plugins });
  }
}

export const preview = new Preview();
