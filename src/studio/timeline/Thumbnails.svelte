<!-- @component A row of pictures from the source, spread over a stretch of frames. It fills its parent. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { SvelteMap } from 'svelte/reactivity';
  import { lastWhere } from '../../engine/timeline.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import Bitmap from '../ui/Bitmap.svelte';
  import { displaySize } from '../viewer/geometry.ts';

  const { clip, keyframes, frames: length } = openVideo();
  const { first = 0, count = length }: { first?: number; count?: number } = $props();

  const PICTURE_HEIGHT = 96;
  const MOST_KEPT = 400;
  /** Lets the viewer have the decoder first, and lets a resize or a zoom come to rest. */
  const DELAY_MS = 300;
  const shape = displaySize(clip);
  const sideways = Math.round(clip.props.rotation / 90) % 2 !== 0;
  const bitmaps = new SvelteMap<number, ImageBitmap>();
  let width = $state(0);
  let height = $state(0);

  const frames = $derived.by(() => {
    const tiles = height > 0 ? Math.ceil(width / (height * Math.max(1, shape.width / shape.height))) : 0;
    return Array.from({ length: tiles }, (_, tile) => {
      const middle = Math.min(Math.floor(first + ((tile + 0.5) * count) / tiles), length - 1);
      // A keyframe decodes soonest, so one within the tile is taken instead.
      const key = keyframes[lastWhere(keyframes.length, (index) => keyframes[index] <= middle + count / tiles / 2)];
      return Math.abs(key - middle) <= count / tiles / 2 ? key : middle;
    });
  });

  async function fetchMissing(wanted: number[], signal: AbortSignal) {
    if (bitmaps.size > MOST_KEPT) forget(wanted);
    for (const frame of wanted) {
      if (signal.aborted || bitmaps.has(frame)) continue;
      // A frame that cannot be decoded leaves a gap here, and is explained when it is viewed.
      const bitmap = await service('viewer')
        .thumbnail(frame, PICTURE_HEIGHT, signal)
        .catch(() => undefined);
      if (bitmap) bitmaps.set(frame, bitmap);
    }
  }

  /** Stands in until the right one comes. */
  function nearestTo(frame: number): ImageBitmap | undefined {
    const reach = count / frames.length;
    return [...bitmaps].find(([other]) => Math.abs(other - frame) <= reach)?.[1];
  }

  function forget(kept: number[]) {
    for (const [frame, bitmap] of bitmaps) if (!kept.includes(frame) && bitmaps.delete(frame)) bitmap.close();
  }

  $effect(() => {
    if (playhead.speed !== 0) return;
    const controller = new AbortController();
    const timer = setTimeout(fetchMissing, DELAY_MS, frames, controller.signal);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });
  onDestroy(() => forget([]));
</script>

<div class="tiles" bind:clientWidth={width} bind:clientHeight={height}>
  {#each frames as frame, tile (tile)}
    {@const bitmap = bitmaps.get(frame) ?? nearestTo(frame)}
    <div class="tile">
      {#if bitmap}
        <div class={['picture', { sideways }]} style:rotate="{-clip.props.rotation}deg"><Bitmap {bitmap} /></div>
      {/if}
    </div>
  {/each}
</div>

<style>
  .tiles {
    display: flex;
    gap: 1px;
    height: 100%;
  }

  .tile {
    flex: 1;
    overflow: hidden;
    background: var(--hover);
    container-type: size;
  }

  .picture {
    height: 100%;

    :global(canvas) {
      object-fit: cover;
    }
  }

  .sideways {
    width: 100cqh;
    height: 100cqw;
    translate: calc(50cqw - 50cqh) calc(50cqh - 50cqw);
  }
</style>
