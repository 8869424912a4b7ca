<script lang="ts">
  import { timeOf } from '../state/playhead.svelte.ts';
  import { TrackPeaks } from './peaks.svelte.ts';
  import type { Zoom } from './zoom.svelte.ts';

  const { zoom, width }: { zoom: Zoom; width: number } = $props();
  const track = new TrackPeaks();

  const BAR_PITCH = 2;
  const HEIGHT = 32;

  /** The time at a fractional frame. */
  function timeAt(place: number): number {
    const frame = Math.min(Math.floor(place), zoom.total - 1);
    return timeOf(frame) + (place - frame) * (timeOf(frame + 1) - timeOf(frame));
  }

  function pathOf(peaks: Uint8Array, rate: number, middle: number, reach: number): string {
    const indexAt = (x: number) => timeAt(zoom.placeAt(x / width)) * rate;
    const bars = Array.from({ length: Math.floor(width / BAR_PITCH) }, (_, bar) => {
      const x = bar * BAR_PITCH;
      const end = Math.min(indexAt(x + BAR_PITCH), peaks.length);
      let peak = 0;
      for (let at = Math.floor(indexAt(x)); at < end; at++) if (peaks[at] > peak) peak = peaks[at];
      const height = Math.max(0.3, (reach * peak) / 255);
      return `M${x + 1} ${(middle - height).toFixed(1)}V${(middle + height).toFixed(1)}`;
    });
    return bars.join('');
  }

  const paths = $derived.by(() => {
    const { channels = [], rate = 0 } = track.peaks ?? {};
    const reach = HEIGHT / channels.length / 2;
    return channels.map((peaks, channel) => pathOf(peaks, rate, (2 * channel + 1) * reach, reach));
  });
</script>

{#if track.task.error}
  <p class="hint one-line">{track.task.error}</p>
{:else}
  <svg viewBox="0 0 {width} {HEIGHT}" preserveAspectRatio="none" data-lane="sound" aria-busy={track.task.running}>
    {#each paths as path, channel (channel)}<path d={path} />{/each}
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
