<!-- @component What every timeline has: chapters, pictures, sound, kept ranges and a playhead to drag. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { hasSound } from '../state/project.svelte.ts';
  import StepLanes from '../steps/StepLanes.svelte';
  import { followDrag, pointIn } from '../ui/drag.ts';
  import { formatTime } from '../ui/format.ts';
  import ChapterLane from './ChapterLane.svelte';
  import { between } from './edits.ts';
  import LandmarkLayer from './LandmarkLayer.svelte';
  import RangeLayer from './RangeLayer.svelte';
  import type { Range } from './ranges.ts';
  import Thumbnails from './Thumbnails.svelte';
  import Waveform from './Waveform.svelte';
  import type { Zoom } from './zoom.svelte.ts';

  interface Props {
    zoom: Zoom;
    /** Ascending frames that draw a dragged end to them, unless Alt is held. */
    magnets?: readonly number[];
    /** The ranges as a copy would keep them. */
    snapped?: readonly Range[];
    /** These two go over and under the lanes, and are given their width. */
    above?: Snippet<[number]>;
    below?: Snippet<[number]>;
  }

  const { zoom, magnets = [], snapped, above, below }: Props = $props();

  const MAGNET_PIXELS = 5;

  let slider: HTMLElement;
  let width = $state(0);

  const placeOf = (event: MouseEvent) => zoom.placeAt(pointIn(slider, event).x / width);

  function edgeAt(event: PointerEvent): number {
    const place = placeOf(event);
    const reach = event.altKey ? 0 : (MAGNET_PIXELS / width) * zoom.count;
    const near = between(magnets, place - reach, place + reach);
    return near.sort((a, b) => Math.abs(a - place) - Math.abs(b - place)).at(0) ?? Math.round(place);
  }

  function onpointerdown(start: PointerEvent) {
    const scrub = (event: PointerEvent) => playhead.seek(Math.floor(placeOf(event)));
    if (start.button === 0) scrub(start);
    followDrag(start, scrub);
  }
</script>

<!-- Its keys are the studio's own, so they need no handler here. -->
<div
  bind:this={slider}
  bind:clientWidth={width}
  class="timeline"
  role="slider"
  tabindex="0"
  aria-label="Timeline"
  aria-valuemin={0}
  aria-valuemax={playhead.last}
  aria-valuenow={playhead.frame}
  aria-valuetext="Frame {playhead.frame}, {formatTime(timeOf(playhead.frame))}"
  {onpointerdown}
>
  {@render above?.(width)}
  <ChapterLane {zoom} {width} />
  <div class="lanes">
    <div class="film"><Thumbnails first={zoom.first} count={zoom.count} /></div>
    {#if hasSound()}<Waveform {zoom} {width} />{/if}
    <RangeLayer {zoom} {snapped} {edgeAt} />
    <LandmarkLayer {zoom} {width} />
  </div>
  <StepLanes {zoom} />
  {@render below?.(width)}
  <div class="playhead" style:left={zoom.percent(playhead.frame)} style:width="{100 / zoom.count}%"></div>
</div>

<style>
  .timeline {
    position: relative;
    overflow: clip;
    cursor: pointer;
    outline-offset: 2px;
    touch-action: none;
    user-select: none;
  }

  .lanes {
    position: relative;
    overflow: clip;
    border-radius: 4px;
  }

  .film {
    height: var(--film-height, 52px);
  }

  /* Zoomed in, it widens to cover its frame. */
  .playhead {
    position: absolute;
    inset-block: 0;
    border-left: 2px solid var(--text);
    background: color-mix(in srgb, var(--text) 18%, transparent);
    box-shadow: -1px 0 color-mix(in srgb, var(--panel) 60%, transparent);
    pointer-events: none;
  }
</style>
