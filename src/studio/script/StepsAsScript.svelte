<script lang="ts">
  import { stepsToScript } from '../../project/to-script.ts';
  import { closeDialog, place } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { describeFilter } from '../steps/catalogue.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import CopyButton from '../ui/CopyButton.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import { view } from '../viewer/view.svelte.ts';

  const script = $derived(stepsToScript(project.steps, describeFilter));
  const hasScript = $derived(project.recipe.script !== undefined);

  function replace() {
    project.edit({ steps: undefined, script });
    view.forgetSteps();
    closeDialog();
    place.title = 'Script';
  }
</script>

<Dialog title="The steps as a script" width={680} onclose={closeDialog}>
  <Code label="The steps as a script" text={script} />
  <p class="soft">
    It gives the same pictures as the steps.
    {hasScript ? 'You have a script already, so copy what you need into it.' : 'Replacing them can be undone.'}
  </p>
  {#snippet footer()}
    <CopyButton text={script} />
    {#if !hasScript}<Button kind="primary" onclick={replace}>Replace the steps with it</Button>{/if}
  {/snippet}
</Dialog>
