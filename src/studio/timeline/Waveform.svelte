<script lang="ts">
  import { timeOf } from '../state/playhead.svelte.ts';
  import { Loudness } from './loudness.svelte.ts';
  import type { Zoom } from './zoom.svelte.ts';

  const { zoom, width }: { zoom: Zoom; width: number } = $props();
  const loudness = new Loudness();

  const BAR_PITCH = 2;
  /** Half the height of the drawing. */
  const REACH = 16;

  /** The time at a fractional frame. */
  function timeAt(place: number): number {
    const frame = Math.min(Math.floor(place), zoom.total - 1);
    return timeOf(frame) + (place - frame) * (timeOf(frame + 1) - timeOf(frame));
  }

  const path = $derived.by(() => {
    const { peaks } = loudness;
    if (!peaks) return '';
    const indexAt = (x: number) => (timeAt(zoom.placeAt(x / width)) / timeOf(zoom.total)) * peaks.length;
    const bars = Array.from({ length: Math.floor(width / BAR_PITCH) }, (_, bar) => {
      const x = bar * BAR_PITCH;
      const end = Math.min(indexAt(x + BAR_PITCH), peaks.length);
      let peak = 0;
      for (let at = Math.floor(indexAt(x)); at < end; at++) if (peaks[at] > peak) peak = peaks[at];
      // The square root lets quiet speech show beside loud music.
      const height = Math.max(0.4, REACH * Math.sqrt(peak / 255));
      return `M${x + 1} ${(-height).toFixed(1)}V${height.toFixed(1)}`;
    });
    return bars.join('');
  });
</script>

{#if loudness.task.error}
  <p class="hint one-line">{loudness.task.error}</p>
{:else}
  <svg
    viewBox="0 {-REACH} {width} {2 * REACH}"
    preserveAspectRatio="none"
    data-lane="sound"
    aria-busy={loudness.task.running}
  >
    <path d={path} />
  </svg>
{/if}

<style>
  svg,
  p {
    display: block;
    width: 100%;
    height: var(--waveform-height, 38px);
    padding-block: 3px;
    background: var(--ground);
    stroke: var(--text-soft);
    stroke-width: 1.4;
  }

  p {
    align-content: center;
    padding: 0 var(--space-2);
  }
</style>
