import { baseName } from '../../platform/file-names.ts';
import type { Recipe } from '../../project/schema.ts';
import { app } from '../pwa/app.svelte.ts';
import { service } from './engine.ts';
import { withNames } from './inputs.ts';
import { project } from './project.svelte.ts';
import { Task } from './task.svelte.ts';

/** A recipe from a link or a file. It is checked, then waits until the user has seen it and applies it. */
class Incoming {
  recipe = $state.raw<Recipe>();
  /** Where it came from, to follow "from". */
  origin = $state('');
  /** It stands aside until a video has been opened. */
  postponed = $state(false);
  readonly task = new Task();

  readonly wantsAttention = $derived(
    this.task.error !== undefined || (this.recipe !== undefined && !(this.postponed && !project.isOpen)),
  );

  readLink(): void {
    // A page that is not isolated yet is about to reload, and must keep its link until then.
    const fragment = location.hash;
    if (fragment.length <= 1 || !app.isolated) return;
    void Promise.resolve().then(() => this.read('the link', () => service('recipes').fromLink(fragment)));
  }

  readFile(file: File): Promise<void> {
    return this.read(file.name, () => service('recipes').fromFile(file));
  }

  dismiss(): void {
    this.recipe = this.task.error = undefined;
    history.replaceState(null, '', location.pathname + location.search);
  }

  private async read(origin: string, parse: () => Promise<Recipe | undefined>): Promise<void> {
    this.origin = origin;
    this.postponed = false;
    const recipe = await this.task.run(parse);
    this.recipe = recipe && withNames(recipe, baseName);
  }
}

export const incoming = new Incoming();
