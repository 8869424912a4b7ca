<!-- @component Shows a recipe from a link or a file, and applies it only when the user says so. -->
<script lang="ts">
  import type { Recipe } from '../../project/schema.ts';
  import { sequenceNames } from '../../project/tracks.ts';
  import { incoming } from '../state/incoming.svelte.ts';
  import { withSequences } from '../state/inputs.ts';
  import { openFiles } from '../state/intake.ts';
  import { project } from '../state/project.svelte.ts';
  import { framesNamedIn } from '../state/renumber.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import PluginNeeds from './PluginNeeds.svelte';
  import { adopted, withoutCuts } from './portable.ts';
  import RecipeSummary from './RecipeSummary.svelte';

  const { recipe } = $derived(incoming);
  // The files that it joins add frames, which cannot be counted yet.
  const frames = $derived(recipe?.append ? Infinity : (project.video?.frames ?? Infinity));
  const fits = $derived(!recipe || framesNamedIn(recipe).every((frame) => frame < frames));

  function apply(given: Recipe) {
    const draft = {
      ...project.draft,
      recipe: adopted(project.recipe, fits ? given : withoutCuts(given), project.sequences),
    };
    // A file that only a track names becomes an input.
    project.editDraft(withSequences(draft, sequenceNames(draft)));
    view.forgetSteps();
    incoming.dismiss();
  }

  function chooseVideo() {
    incoming.postponed = true;
    void openFiles();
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
      {project.isOpen
        ? 'It replaces your steps, script and export settings. You can undo that.'
        : 'Open a video to use it on.'}
    </p>
  {:else}
    <Notice kind="error">{incoming.task.error}</Notice>
  {/if}
  {#snippet footer()}
    <Button onclick={() => incoming.dismiss()}>{recipe ? 'Discard' : 'Dismiss'}</Button>
    {#if recipe && project.isOpen}
      <Button kind="primary" onclick={() => apply(recipe)}>Apply recipe</Button>
    {:else if recipe}
      <Button kind="primary" onclick={chooseVideo}>Choose a video</Button>
    {/if}
  {/snippet}
</Dialog>
