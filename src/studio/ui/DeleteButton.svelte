<!-- @component Deletes at the second press, for what no undo can bring back. -->
<script lang="ts">
  import Trash2 from '@lucide/svelte/icons/trash-2';
  import Button from './Button.svelte';

  const { label, confirmation, ondelete }: { label: string; confirmation: string; ondelete: () => void } = $props();
  let confirming = $state(false);
</script>

{#if confirming}
  <Button takesFocus onblur={() => (confirming = false)} onclick={ondelete}>
    {confirmation}
  </Button>
{:else}
  <Button icon={Trash2} {label} onclick={() => (confirming = true)} />
{/if}
