<!-- @component Round times along the top of the timeline. -->
<script lang="ts">
  import { frameAtTime, timeOf } from '../state/playhead.svelte.ts';
  import type { Zoom } from '../timeline/zoom.svelte.ts';
  import { formatTime } from '../ui/format.ts';

  const { zoom, width }: { zoom: Zoom; width: number } = $props();

  const STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600];
  const LABEL_WIDTH = 80;

  const ticks = $derived.by(() => {
    const [from, to] = [timeOf(Math.floor(zoom.first)), timeOf(Math.min(Math.ceil(zoom.end), zoom.total))];
    const least = ((to - from) * LABEL_WIDTH) / Math.max(width, LABEL_WIDTH);
    const step = STEPS.find((seconds) => seconds >= least) ?? least;
    const firstTick = Math.ceil(from / step);
    return Array.from({ length: Math.ceil(to / step) - firstTick || 0 }, (_, index) => {
      const time = (firstTick + index) * step;
      const frame = frameAtTime(time);
      const into = (time - timeOf(frame)) / (timeOf(frame + 1) - timeOf(frame)) || 0;
      const label = formatTime(time).slice(0, step < 1 ? -2 : -4);
      return { place: frame + into, label: label.replace(/^00:0?/, '') };
    });
  });
</script>

<div class="ruler">
  {#each ticks as { place, label } (place)}<span style:left={zoom.percent(place)}>{label}</span>{/each}
</div>

<style>
  .ruler {
    position: relative;
    height: 18px;
    border-bottom: 1px solid var(--line);
  }

  span {
    position: absolute;
    inset-block: 2px 0;
    padding-left: var(--space-1);
    border-left: 1px solid var(--line-strong);
    color: var(--text-soft);
    font-size: 0.6875rem;
    line-height: 14px;
  }
</style>
