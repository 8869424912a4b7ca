<script lang="ts">
  import { autosave } from '../state/autosave.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import { app } from './app.svelte.ts';

  let dismissed = $state(false);
  let refused = $state(false);

  async function reload() {
    await autosave.flush();
    refused = !(await app.applyUpdate());
  }
</script>

{#if app.update && !dismissed}
  <aside aria-label="Update">
    <Notice kind={refused ? 'warning' : 'info'}>
      {refused ? 'An export is still running. Update when it has finished.' : 'A new version of Reweave is ready.'}
      {#snippet actions()}
        <Button kind="primary" onclick={reload}>Update and reload</Button>
        <Button kind="quiet" onclick={() => (dismissed = true)}>Later</Button>
      {/snippet}
    </Notice>
  </aside>
{/if}

<style>
  aside {
    position: fixed;
    right: var(--space-4);
    bottom: var(--space-4);
    z-index: 10;
    width: 300px;
    border-radius: var(--radius);
    box-shadow: var(--shadow);
  }
</style>
