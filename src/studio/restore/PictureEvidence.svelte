<!-- @component The frame that shows a finding, before its fix and after. A click goes to it in the viewer. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { FindingSummary } from '../services/findings.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Bitmap from '../ui/Bitmap.svelte';
  import Notice from '../ui/Notice.svelte';

  const { finding, way }: { finding: FindingSummary; way: number } = $props();
  const task = new Task();
  let pictures = $state.raw<readonly ImageBitmap[]>([]);

  const sides = $derived(finding.steps ? (['before', 'after'] as const) : (['before'] as const));
  const shape = $derived(pictures.length > 0 ? pictures[0].width / pictures[0].height : 4 / 3);

  onMount(() => {
    void task.run(async (signal) => {
      for (const side of sides) {
        const picture = await service('findings').picture(finding.id, side, way, signal);
        pictures = [...pictures, picture];
      }
    });
    return () => task.cancel();
  });
</script>

<button title="Show this frame" onclick={() => playhead.seek(finding.frame)}>
  <i class="unseen">Show frame {finding.frame}</i>
  {#each sides as side, index (side)}
    <span style:aspect-ratio={shape}>
      {#if pictures[index]}<Bitmap bitmap={pictures[index]} sharp={finding.isDetail} />{/if}
      {#if finding.steps}<small>{side}</small>{/if}
    </span>
  {/each}
</button>
{#if task.error}<Notice kind="warning">{task.error}</Notice>{/if}

<style>
  button {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 2px;
    max-width: 320px;
  }

  span {
    position: relative;
    overflow: hidden;
    border-radius: 4px;
    background: var(--stage);
  }

  small {
    position: absolute;
    bottom: 0;
    left: 0;
    padding: 0 5px;
    border-top-right-radius: 4px;
    background: var(--scrim);
    color: var(--on-scrim);
    font-size: 0.6875rem;
    text-transform: capitalize;
  }
</style>
