<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down';
  import { untrack } from 'svelte';
  import { stemOf } from '../../platform/folders.ts';
  import { namesIn } from '../services/names.ts';
  import { service } from '../state/engine.ts';
  import { neededNames } from '../state/inputs.ts';
  import { closeDialog } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import CopyButton from '../ui/CopyButton.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import { downloadRecipe, forCommand, hasCuts, withoutCuts, withoutFileDetails } from './portable.ts';
  import RecipeSummary from './RecipeSummary.svelte';

  const task = new Task();
  let withCuts = $state(true);
  let link = $state('');
  let box: HTMLInputElement;
  const recipe = $derived((withCuts ? withoutFileDetails : withoutCuts)(project.recipe, project.sequences));
  const whole = $derived(withCuts ? forCommand(project.draft, project.sequences) : recipe);
  const hasOthers = $derived(neededNames(project.draft).length > 1);

  $effect(() => {
    const shared = recipe;
    untrack(async () => {
      const fragment = await task.run(() => service('recipes').toLink(shared));
      link = fragment ? new URL(fragment, location.href).href : '';
    });
  });
</script>

<Dialog title="Share the recipe" onclose={closeDialog}>
  <p class="soft">
    The link carries your settings, and nothing of the video. Whoever opens it uses them on a file of their own.
  </p>
  <RecipeSummary {recipe} />
  {#if hasCuts(project.recipe) || hasOthers}
    <label class="row">
      <input type="checkbox" bind:checked={withCuts} />Include the kept ranges, chapters and title
    </label>
  {/if}
  {#if project.files.some(({ name }) => namesIn(recipe).includes(name))}<Notice>
      Files that steps use are not in the link. Send them along with it.
    </Notice>{/if}
  {#if hasOthers && withCuts}
    <p class="hint">Joined and added files are not in the link. A saved file names them, with their settings.</p>
  {/if}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  <input bind:this={box} aria-label="Link" readonly value={link} onfocus={() => box.select()} />
  {#snippet footer()}
    <Button icon={FileDown} onclick={() => downloadRecipe(stemOf(project.inputs[0]), whole)}>Save as a file</Button>
    <CopyButton kind="primary" action="Copy link" text={link} />
  {/snippet}
</Dialog>
