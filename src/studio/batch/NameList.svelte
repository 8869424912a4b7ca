<!-- @component Files or folders that have been added, each of which can be taken away again. -->
<script lang="ts" generics="Item extends { readonly name: string }">
  import X from '@lucide/svelte/icons/x';
  import Button from '../ui/Button.svelte';
  import FileName from '../ui/FileName.svelte';

  const { items, onchange }: { items: readonly Item[]; onchange: (items: Item[]) => void } = $props();
</script>

{#if items.length > 0}
  <ul>
    {#each items as { name }, index (index)}
      <li class="row">
        <span class="grow soft"><FileName {name} /></span>
        <Button icon={X} label="Remove {name}" onclick={() => onchange(items.toSpliced(index, 1))} />
      </li>
    {/each}
  </ul>
{/if}
