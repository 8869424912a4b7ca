<!-- @component Asks whose edits count, when two tabs have changed one project. -->
<script lang="ts">
  import { autosave } from '../state/autosave.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
</script>

{#if autosave.conflict}
  <Notice kind="warning">
    This video has been edited in another tab, so the edits in this one are not being saved.
    {#snippet actions()}
      <Button onclick={() => autosave.takeStored()}>Take the other tab’s edits</Button>
      <Button onclick={() => autosave.overwrite()}>Keep these instead</Button>
    {/snippet}
  </Notice>
{/if}
