<!-- @component The choice between the processor and the graphics card, for every project on this computer. -->
<script lang="ts">
  import { tick } from 'svelte';
  import type { DeviceChoice } from '../../gpu/placement.ts';
  import { device } from '../state/device.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Segmented from '../ui/Segmented.svelte';

  const OPTIONS = [
    { value: 'auto', label: 'Auto' },
    { value: 'cpu', label: 'CPU' },
    { value: 'gpu', label: 'GPU' },
  ] as const;

  const adapter = $derived(device.status?.adapter);

  let answer: HTMLElement;

  async function choose(choice: DeviceChoice) {
    await device.choose(choice);
    await tick();
    // It is the last thing in a panel that is often too short.
    answer?.scrollIntoView({ block: 'nearest' });
  }

  $effect(() => void (preview.graph && device.refresh()));
</script>

<div class="picker row">
  <span class="soft grow" aria-hidden="true">Run on</span>
  <Segmented label="Run on" options={OPTIONS} bind:value={() => device.choice, choose} />
</div>
<div class="answer" bind:this={answer}>
  {#if device.status?.givenUp}
    <Notice kind="warning">
      The graphics card kept failing, so the processor has taken over. Nothing was lost.
      {#snippet actions()}<Button onclick={() => device.choose(device.choice)}>Try it again</Button>{/snippet}
    </Notice>
  {:else if device.status && device.choice === 'gpu' && !adapter}
    <Notice kind="warning">This browser offers no graphics card, so the steps run on the processor.</Notice>
  {:else if device.choice === 'gpu' && adapter?.software}
    <Notice kind="warning">This browser only imitates a graphics card. Auto is faster.</Notice>
  {:else if device.choice !== 'cpu' && adapter && !adapter.software}
    <p class="hint one-line">Graphics card: {adapter.name}</p>
  {/if}
</div>

<style>
  .answer:not(:has(:global(*))) {
    display: none;
  }

  .picker {
    margin-top: var(--space-1);
  }
</style>
