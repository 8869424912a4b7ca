<!-- @component One picture in its place on a pane, with its caption. -->
<script lang="ts">
  import type { Picture } from '../services/types.ts';
  import Bitmap from '../ui/Bitmap.svelte';
  import { pointIn } from '../ui/drag.ts';
  import CropOverlay from './CropOverlay.svelte';
  import { type Placement, withinPicture } from './geometry.ts';
  import GreyPicker from './GreyPicker.svelte';
  import { view } from './view.svelte.ts';

  interface Props {
    side: 'before' | 'after';
    picture: Picture;
    placement: Placement;
    caption?: string;
    /** The share of the pane's width that a wipe hides. */
    wiped?: number;
  }

  const { side, picture, placement, caption, wiped = 0 }: Props = $props();
  const { width, height } = $derived(picture.clip);
  // Whole device pixels keep a zoomed picture's pixels square and alike.
  const snap = (length: number) => Math.round(length * devicePixelRatio) / devicePixelRatio;
  let layer: HTMLElement;

  function pixelAt(event: MouseEvent) {
    const { x, y } = withinPicture(placement, pointIn(layer, event));
    return { x: x * width, y: y * height };
  }

  function onpointermove(event: PointerEvent) {
    const { x, y } = pixelAt(event);
    const inside = x >= 0 && x < width && y >= 0 && y < height;
    view.pointed = inside ? { side, x: Math.floor(x), y: Math.floor(y) } : undefined;
  }
</script>

<div
  bind:this={layer}
  class="layer {side}"
  role="presentation"
  style:clip-path="inset(0 0 0 {100 * wiped}%)"
  {onpointermove}
  onpointerleave={() => (view.pointed = undefined)}
>
  <div
    class="frame"
    style:left="{snap(placement.centre.x - placement.width / 2)}px"
    style:top="{snap(placement.centre.y - placement.height / 2)}px"
    style:width="{placement.width}px"
    style:height="{placement.height}px"
    style:rotate="{-90 * placement.turns}deg"
  >
    <div class="picture" role="img" aria-label="{side === 'after' ? 'After' : 'Before'}, frame {picture.n}">
      <Bitmap bitmap={picture.bitmap} sharp={(view.zoom ?? 0) >= 1} />
    </div>
    {#if view.cropping !== undefined}<CropOverlay step={view.cropping} clip={picture.clip} {pixelAt} />{/if}
    {#if view.picking !== undefined}<GreyPicker step={view.picking} {picture} {pixelAt} />{/if}
  </div>
  {#if caption}<span class="caption one-line">{caption}</span>{/if}
</div>

<style>
  .layer {
    position: absolute;
    inset: 0;
    background: var(--stage);
  }

  .frame {
    position: absolute;
  }

  .picture {
    height: 100%;
  }

  .caption {
    position: absolute;
    top: var(--space-2);
    left: var(--space-2);
    max-width: 45%;
    padding: 2px var(--space-2);
    border-radius: 4px;
    background: var(--scrim);
    color: var(--on-scrim);
    font-size: var(--text-small);
  }

  .after .caption {
    right: var(--space-2);
    left: auto;
  }
</style>
