<script lang="ts">
  import { useCommands } from '../state/commands.svelte.ts';
  import { useFiles } from '../state/intake.ts';
  import ListLayout from '../ui/ListLayout.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import { closeBatch, errand, takeFiles } from './actions.ts';
  import { draft } from './draft.svelte.ts';
  import FolderPanel from './FolderPanel.svelte';
  import FontsPanel from './FontsPanel.svelte';
  import OutputPanel from './OutputPanel.svelte';
  import PlanTable from './PlanTable.svelte';
  import { isRunningInAnyTab, queue } from './queue.svelte.ts';
  import QueueBar from './QueueBar.svelte';
  import RecipePanel from './RecipePanel.svelte';
  import Welcome from './Welcome.svelte';

  const errors = $derived([errand.error, queue.task.error, draft.task.error].filter(Boolean));
  const warnings = $derived(draft.task.error ? [] : (draft.plan?.warnings ?? []));
  const takesFonts = $derived(
    (draft.kind === 'sidecars' || draft.kind === 'template') && (draft.plan?.container ?? 'mkv') === 'mkv',
  );
  const isIdle = () => draft.setup !== undefined && !queue.task.running;

  useFiles((files) => void errand.run(() => takeFiles(files)));
  useCommands('Batch', [
    {
      title: 'Start the batch',
      keys: ['Mod+E'],
      enabled: () => isIdle() && queue.waiting.length > 0,
      run: () => queue.start(),
    },
    { title: 'Pause the batch', enabled: () => queue.task.running, run: () => queue.pause() },
    { title: 'Look at the folder again', enabled: isIdle, run: () => draft.refresh() },
    { title: 'Close the folder', enabled: isIdle, run: closeBatch },
  ]);
</script>

{#if draft.setup}
  {@const { setup } = draft}
  <ListLayout wide>
    {#snippet side()}
      <fieldset disabled={queue.task.running} aria-label="Settings of the batch">
        <FolderPanel {setup} />
        <RecipePanel {setup} />
        <OutputPanel {setup} />
        {#if takesFonts}<FontsPanel {setup} />{/if}
      </fieldset>
    {/snippet}
    {#snippet bar()}<QueueBar />{/snippet}
    <div class="main stack">
      {#each errors as error, index (index)}<Notice kind="error">{error}</Notice>{/each}
      {#if draft.progress.running && !queue.task.running && queue.waiting.length > 0}
        {#await isRunningInAnyTab() then elsewhere}
          <Notice kind="warning">
            {elsewhere
              ? 'This batch is running in another tab.'
              : 'This batch was interrupted. It goes on from where it stopped when you start it.'}
          </Notice>
        {/await}
      {/if}
      {#each warnings as warning, index (index)}<Notice kind="warning">{warning}</Notice>{/each}
      {#each setup.notes ?? [] as note (note)}<Notice>{note}</Notice>{/each}
      {#if draft.jobs.length > 0}
        <PlanTable />
      {:else if draft.task.running}
        <Progress label="Planning" />
      {/if}
    </div>
  </ListLayout>
{:else}
  <Welcome />
{/if}

<style>
  .main {
    position: relative;
    padding: var(--space-3);
    overflow: auto;
    overflow-wrap: anywhere;
  }
</style>
