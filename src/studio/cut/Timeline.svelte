<!-- @component The zoomable timeline. The wheel zooms about the pointer; sideways, or with Shift, it scrolls. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { playhead } from '../state/playhead.svelte.ts';
  import type { Range } from '../timeline/ranges.ts';
  import Scrubber from '../timeline/Scrubber.svelte';
  import type { Zoom } from '../timeline/zoom.svelte.ts';
  import { pointIn } from '../ui/drag.ts';
  import Marks from './Marks.svelte';
  import Ruler from './Ruler.svelte';

  const {
    zoom,
    scenes = [],
    snapped,
    encoded = [],
  }: { encoded?: readonly Range[]; zoom: Zoom; scenes?: readonly number[]; snapped?: readonly Range[] } = $props();

  const PIXELS_PER_DOUBLING = 200;
  const PIXELS_PER_LINE = 32;

  function onwheel(event: WheelEvent & { currentTarget: HTMLElement }) {
    event.preventDefault();
    const { deltaX, deltaY, currentTarget: timeline } = event;
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE;
    const placeAt = (x: number) => zoom.placeAt(x / timeline.clientWidth);
    if (event.shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) zoom.panTo(placeAt(unit * (deltaX || deltaY)));
    else zoom.by(2 ** ((-unit * deltaY) / PIXELS_PER_DOUBLING), placeAt(pointIn(timeline, event).x));
  }

  $effect(() => {
    const { frame } = playhead;
    untrack(() => zoom.reveal(frame));
  });
</script>

<div {onwheel}>
  <Scrubber {zoom} {snapped} magnets={scenes}>
    {#snippet above(width)}<Ruler {zoom} {width} />{/snippet}
    {#snippet below(width)}<Marks {zoom} {width} {scenes} {encoded} />{/snippet}
  </Scrubber>
</div>
