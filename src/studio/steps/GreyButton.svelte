<!-- @component Starts the picking of a grey in the viewer, and shows the one that a colour step has. -->
<script lang="ts">
  import Pipette from '@lucide/svelte/icons/pipette';
  import X from '@lucide/svelte/icons/x';
  import { onDestroy } from 'svelte';
  import Button from '../ui/Button.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import { pictureChain } from './chain.ts';

  const { step }: { step: number } = $props();
  const grey = $derived(pictureChain.steps[step]?.args?.grey);

  onDestroy(() => (view.picking = undefined));
</script>

<div class="row">
  <Button
    icon={Pipette}
    aria-pressed={view.picking === step}
    onclick={() => (view.picking = view.picking === step ? undefined : step)}
  >
    Pick a grey
  </Button>
  {#if Array.isArray(grey)}
    <span role="img" aria-label="The picked colour" style:background="rgb({grey.map(Number).join(' ')})"></span>
    <Button
      icon={X}
      label="Forget the picked colour"
      onclick={() => pictureChain.setArguments(step, { grey: undefined })}
    />
  {/if}
</div>

<style>
  span {
    width: 18px;
    height: 18px;
    margin-left: auto;
    border: 1px solid var(--line-strong);
    border-radius: 50%;
  }
</style>
