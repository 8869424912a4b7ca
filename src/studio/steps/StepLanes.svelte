<!-- @component Under a timeline: a lane for each step that has ranges. -->
<script lang="ts">
  import { project } from '../state/project.svelte.ts';
  import Bands from '../timeline/Bands.svelte';
  import type { Zoom } from '../timeline/zoom.svelte.ts';
  import { stepName } from './catalogue.svelte.ts';
  import { rangesOf } from './edit-steps.ts';
  import { selection } from './selection.svelte.ts';

  const { zoom }: { zoom: Zoom } = $props();

  /** With more lanes than this only the open step's is named, so that the picture keeps its room. */
  const MOST_NAMED = 3;

  const lanes = $derived([...project.steps.entries()].filter(([, step]) => step.ranges));
</script>

{#each lanes as [index, step] (index)}
  {@const open = selection.open === index}
  {@const named = open || lanes.length <= MOST_NAMED}
  <div class={{ open, named, off: step.enabled === false }} title={stepName(index)} data-step={index + 1}>
    <Bands ranges={rangesOf(step)} share={(frame) => zoom.share(frame)} />
    {#if named}<span class="one-line">{stepName(index)}</span>{/if}
  </div>
{/each}

<style>
  div {
    position: relative;
    height: 3px;
    margin-top: 2px;
    overflow: clip;
    border-radius: 3px;
    background: var(--ground);
    color: color-mix(in srgb, var(--accent) 24%, var(--ground));
  }

  .named {
    height: 15px;
  }

  .open {
    color: color-mix(in srgb, var(--accent) 42%, var(--ground));
  }

  .off {
    color: var(--line-strong);
  }

  span {
    position: absolute;
    inset: 0 6px;
    color: var(--text);
    font-size: 0.6875rem;
    line-height: 15px;
  }
</style>
