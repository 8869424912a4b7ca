<!-- @component Shows a recipe from a link or a file, and applies it only when the user says so. -->
<script lang="ts">
  import type { Recipe } from '../../project/schema.ts';
  import { incoming } from '../state/incoming.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import PluginNeeds from './PluginNeeds.svelte';
  import { adopted, marksOf, withoutCuts } from './portable.ts';
  import RecipeSummary from './RecipeSummary.svelte';

  const { recipe } = $derived(incoming);
  const fits = $derived(!recipe || marksOf(recipe).every((frame) => frame < (project.video?.frames ?? Infinity)));

  function apply(given: Recipe) {
    project.editDraft({ recipe: adopted(project.recipe, fits ? given : withoutCuts(given)) });
    view.forgetSteps();
    incoming.dismiss();
  }
</script>

<Dialog title="A recipe from {incoming.origin}" onclose={() => incoming.dismiss()}>
  {#if recipe}
    <RecipeSummary {recipe} />
    {#if recipe.script !== undefined}
      <Code label="The recipe's script" text={recipe.script} />
      <p class="soft">
        This script has not run yet. It will run in a sandbox, with no network and none of your other files.
      </p>
    {/if}
    <PluginNeeds {recipe} />
    {#if !fits}<Notice kind="warning">
        Its ranges and chapters are for a longer video, and will be left out.
      </Notice>{/if}
    <p class="soft">
      {project.video
        ? 'It replaces your steps, script and export settings. You can undo that.'
        : 'Open a video to use it on.'}
    </p>
  {:else}
    <Notice kind="error">{incoming.task.error}</Notice>
  {/if}
  {#snippet footer()}
    <Button onclick={() => incoming.dismiss()}>{recipe ? 'Discard' : 'Dismiss'}</Button>
    {#if recipe && project.video}
      <Button kind="primary" onclick={() => apply(recipe)}>Apply recipe</Button>
    {:else if recipe}
      <Button kind="primary" onclick={() => (incoming.postponed = true)}>Choose a video</Button>
    {/if}
  {/snippet}
</Dialog>
