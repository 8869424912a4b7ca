<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Copy from '@lucide/svelte/icons/copy';
  import { UserError } from '../../platform/errors.ts';
  import { stepsToScript } from '../../recipe/to-script.ts';
  import { place } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { shell } from '../state/shell.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { describeFilter } from '../steps/catalogue.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import { view } from '../viewer/view.svelte.ts';

  const script = $derived(stepsToScript(project.steps, describeFilter));
  const hasScript = $derived(project.recipe.script !== undefined);
  const task = new Task();
  let copied = $state(false);

  async function copy() {
    await navigator.clipboard.writeText(script).catch(() => {
      throw new UserError('The browser did not allow copying. Select the script, and copy it with the keys.');
    });
    copied = true;
  }

  function replace() {
    project.edit({ steps: undefined, script });
    view.forgetSteps();
    shell.closeDialog();
    place.title = 'Script';
  }
</script>

<Dialog title="The steps as a script" width={680} onclose={shell.closeDialog}>
  <Code label="The steps as a script" text={script} />
  <p class="soft">
    It gives the same pictures as the steps.
    {hasScript ? 'You have a script already, so copy what you need into it.' : 'Replacing them can be undone.'}
  </p>
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#snippet footer()}
    <Button icon={copied ? Check : Copy} onclick={() => task.run(copy)}>{copied ? 'Copied' : 'Copy'}</Button>
    {#if !hasScript}<Button kind="primary" onclick={replace}>Replace the steps with it</Button>{/if}
  {/snippet}
</Dialog>
