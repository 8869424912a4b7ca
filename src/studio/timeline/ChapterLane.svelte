<!-- @component A tick for each chapter, with its name where there is room. -->
<script lang="ts">
  import { chapters } from '../state/chapters.svelte.ts';
  import { ticks } from './edits.ts';
  import type { Zoom } from './zoom.svelte.ts';

  const { zoom, width }: { zoom: Zoom; width: number } = $props();

  const NARROWEST_NAME = 24;
  const TICK_PITCH = 5;

  const { marks } = $derived(chapters);
  const frames = $derived(marks.map(({ frame }) => frame));
  const named = $derived(
    marks.flatMap(({ frame, title }, index) => {
      const next = frames[index + 1] ?? zoom.total;
      const fits = ((next - frame) / zoom.count) * width >= NARROWEST_NAME;
      return fits && zoom.shows(frame) ? [{ frame, next, title }] : [];
    }),
  );
  const path = $derived(ticks(frames, zoom, width, TICK_PITCH).reduce((all, x) => `${all}M${x + 1} 3V20`, ''));
</script>

<div>
  <svg><path d={path} /></svg>
  {#each named as { frame, next, title }, index (index)}
    <span class="one-line" style:left={zoom.percent(frame)} style:right={zoom.percentFromRight(next)}>{title}</span>
  {/each}
</div>

<style>
  div {
    position: relative;
    height: 20px;
  }

  svg {
    width: 100%;
    height: 100%;
    stroke: var(--warning);
    stroke-width: 2;
  }

  span {
    position: absolute;
    inset-block: 3px 0;
    padding-left: 6px;
    font-size: 0.6875rem;
  }
</style>
