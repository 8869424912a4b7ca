<!-- @component The zoomable timeline. The wheel zooms about the pointer; sideways, or with Shift, it scrolls. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import type { Range } from '../timeline/ranges.ts';
  import Thumbnails from '../timeline/Thumbnails.svelte';
  import { followDrag, pointIn } from '../ui/drag.ts';
  import { formatTime } from '../ui/format.ts';
  import { between } from './edits.ts';
  import Marks from './Marks.svelte';
  import type { Overview } from './overview.svelte.ts';
  import RangeLayer from './RangeLayer.svelte';
  import Ruler from './Ruler.svelte';
  import Waveform from './Waveform.svelte';
  import type { Zoom } from './zoom.svelte.ts';

  const { zoom, overview, snapped }: { zoom: Zoom; overview: Overview; snapped?: readonly Range[] } = $props();

  const MAGNET_PIXELS = 5;
  const PIXELS_PER_DOUBLING = 200;
  const PIXELS_PER_LINE = 32;
  let timeline: HTMLElement;
  let width = $state(0);

  const placeOf = (event: MouseEvent) => zoom.first + (pointIn(timeline, event).x / width) * zoom.count;

  /** A dragged end is drawn to a scene change, unless Alt is held. */
  function edgeAt(event: PointerEvent): number {
    const place = placeOf(event);
    const reach = event.altKey ? 0 : (MAGNET_PIXELS / width) * zoom.count;
    const near = between(overview.scenes ?? [], place - reach, place + reach);
    return near.sort((a, b) => Math.abs(a - place) - Math.abs(b - place)).at(0) ?? Math.round(place);
  }

  function onpointerdown(start: PointerEvent) {
    const scrub = (event: PointerEvent) => playhead.seek(Math.floor(placeOf(event)));
    if (start.button === 0) scrub(start);
    followDrag(start, scrub);
  }

  function onwheel(event: WheelEvent) {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE;
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (sideways) zoom.panTo(zoom.first + ((unit * (event.deltaX || event.deltaY)) / width) * zoom.count);
    else zoom.by(2 ** ((-unit * event.deltaY) / PIXELS_PER_DOUBLING), placeOf(event));
  }

  $effect(() => {
    const { frame } = playhead;
    untrack(() => zoom.reveal(frame));
  });
</script>

<!-- Its keys are the studio's own, so they need no handler here. -->
<div
  bind:this={timeline}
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
  {onwheel}
>
  <Ruler {zoom} {width} />
  <div class="chapters">
    {#each project.chapters as { frame, title }, index (index)}
      {@const next = project.chapters[index + 1]?.frame ?? zoom.total}
      {#if zoom.shows(frame)}
        <span class="one-line" style:left={zoom.percent(frame)} style:right={zoom.percentFromRight(next)}>{title}</span>
      {/if}
    {/each}
  </div>
  <div class="lanes">
    <div class="film"><Thumbnails first={zoom.first} count={zoom.count} /></div>
    {#if overview.hasSound}<Waveform {zoom} {width} {overview} />{/if}
    <RangeLayer {zoom} {snapped} {edgeAt} />
  </div>
  <div class="marks"><Marks {zoom} {width} scenes={overview.scenes ?? []} /></div>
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

  .chapters {
    position: relative;
    height: 20px;

    span {
      position: absolute;
      inset-block: 3px 0;
      padding-left: var(--space-1);
      box-shadow: inset 2px 0 var(--warning);
      font-size: 0.6875rem;
      text-indent: 2px;
    }
  }

  .lanes {
    position: relative;
    overflow: clip;
    border-radius: 4px;
  }

  .film {
    height: 52px;
  }

  .marks {
    height: 16px;
    padding-top: 2px;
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
