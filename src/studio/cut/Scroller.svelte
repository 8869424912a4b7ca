<!-- @component The whole source in little, with the part that the timeline shows. Drag it to scroll. -->
<script lang="ts">
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Bands from '../timeline/Bands.svelte';
  import { orEverything } from '../timeline/edits.ts';
  import type { Zoom } from '../timeline/zoom.svelte.ts';
  import { followDrag, pointIn } from '../ui/drag.ts';

  const { zoom }: { zoom: Zoom } = $props();
  let track: HTMLElement;
  const percent = (frames: number) => `${(100 * frames) / zoom.total}%`;

  function onpointerdown(start: PointerEvent) {
    const frameAt = (event: PointerEvent) => (pointIn(track, event).x / track.clientWidth) * zoom.total;
    const grip = zoom.shows(frameAt(start)) ? frameAt(start) - zoom.first : zoom.count / 2;
    zoom.panTo(frameAt(start) - grip);
    followDrag(start, (event) => zoom.panTo(frameAt(event) - grip));
  }
</script>

<!-- The timeline follows the playhead, so the keyboard needs no scroll bar. -->
<div bind:this={track} class="track" role="presentation" {onpointerdown}>
  <div class="kept">
    <Bands ranges={orEverything(project.trims, playhead.last)} share={(frame) => frame / zoom.total} />
  </div>
  {#if zoom.count < zoom.total}
    <div class="window" style:left={percent(zoom.first)} style:width={percent(zoom.count)}></div>
  {/if}
</div>

<style>
  .track {
    position: relative;
    height: 12px;
    border-radius: 3px;
    background: var(--ground);
    touch-action: none;

    div {
      position: absolute;
    }
  }

  .kept {
    inset: 4px 0;
    color: color-mix(in srgb, var(--accent) 55%, var(--ground));
  }

  .window {
    inset-block: 0;
    min-width: 6px;
    border: 1px solid var(--text-soft);
    border-radius: 3px;
    background: color-mix(in srgb, var(--text) 14%, transparent);
    cursor: grab;
  }
</style>
