<script lang="ts">
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import { desk } from './desk.svelte.ts';
  import { findMissing } from './read-files.ts';
</script>

{#if desk.task.running}
  <div class="row">
    <div class="grow"><Progress label="Reading the files" /></div>
    <Button kind="quiet" onclick={() => desk.task.cancel()}>Cancel</Button>
  </div>
{/if}
{#each desk.task.error?.split('\n') ?? [] as problem, index (index)}
  <Notice kind="error">{problem}</Notice>
{/each}
{#if desk.missing.length > 0}
  <Notice kind="warning">
    Your edits are back, but the browser needs these files again: {desk.missing.map(({ name }) => name).join(', ')}.
    {#snippet actions()}<Button onclick={() => findMissing()}>Find the files</Button>{/snippet}
  </Notice>
{/if}
{#if desk.unsaved}<Notice kind="warning">This browser is not saving your edits.</Notice>{/if}
