<!-- @component Lays out the pictures, and zooms and pans them. -->
<script lang="ts">
  import { turnedSize, turnsOf, WHOLE } from '../../engine/framing.ts';
  import { other } from '../compare/other.svelte.ts';
  import { type Picture, type Pictures, SOURCE } from '../services/types.ts';
  import { service } from '../state/engine.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import { stepName } from '../steps/catalogue.svelte.ts';
  import SubtitleLayer from '../subtitles/SubtitleLayer.svelte';
  import { subtitles } from '../subtitles/subtitles.svelte.ts';
  import { followDrag, pointIn } from '../ui/drag.ts';
  import {
    boundsOf,
    clampFocus,
    fitScale,
    type Placement,
    placeOnPane,
    placeOnSheet,
    visiblePart,
  } from './geometry.ts';
  import Layer from './Layer.svelte';
  import { view } from './view.svelte.ts';
  import WipeHandle from './WipeHandle.svelte';

  const { pictures }: { pictures: Pictures } = $props();
  const { before, after } = $derived(pictures);
  const source = openVideo().clip;

  const MARGIN = 14;
  const WHEEL_NOTCH = 50;
  let width = $state(0);
  let height = $state(0);
  let wheeled = 0;

  const comparison = $derived(after ? view.comparison : undefined);
  const pane = $derived({ width: comparison === 'sides' ? width / 2 : width, height });
  const onSheet = (picture: Picture) => placeOnSheet(picture.clip, picture.window, source);
  const bounds = $derived(boundsOf((after ? [before, after] : [before]).map(onSheet)));
  /** The scale at which a row of the main picture is one screen pixel. */
  const unit = $derived((after ?? before).clip.height / onSheet(after ?? before).height / devicePixelRatio);
  const room = $derived({ width: Math.max(1, pane.width - 2 * MARGIN), height: Math.max(1, height - 2 * MARGIN) });
  const scale = $derived(view.zoom === undefined ? fitScale(bounds, room) : view.zoom * unit);
  const focus = $derived(clampFocus(view.focus, bounds, room, scale));

  const upright = (placement: Placement) => placeOnPane(boundsOf([placement]), pane, focus, scale);
  const subtitleBoxes = $derived(
    (comparison === 'sides' && after ? [before, after] : [after ?? before]).map((picture) => ({
      picture: upright(onSheet(picture)),
      source: upright(placeOnSheet(source, WHOLE, source)),
    })),
  );

  $effect(() => void (view.fitZoom = fitScale(bounds, room) / unit));
  $effect(() => {
    const sheet = placeOnPane(placeOnSheet(source, WHOLE, source), pane, focus, scale);
    // Without an engine there is no picture either, and that says why.
    service('viewer')
      .watch(visiblePart(sheet, pane))
      .catch(() => undefined);
  });
  // Panning past an edge must not build up.
  $effect(() => {
    if (Math.hypot(focus.x - view.focus.x, focus.y - view.focus.y) > 0) view.focus = focus;
  });

  function captionOf(side: 'before' | 'after'): string | undefined {
    if (!after) return pictures.absent ? other.absence : undefined;
    if (comparison === 'difference') return `Difference × ${view.gain}`;
    if (side === 'after' && after.isSketch) return 'The model is at work…';
    const name = other.nameOf(side === 'before' ? view.beforeStep : view.afterStep);
    if (name) return name;
    if (side === 'before') return view.beforeStep === SOURCE ? 'Before' : stepName(view.beforeStep);
    return view.afterStep === undefined ? 'After' : stepName(view.afterStep);
  }

  function pan(start: PointerEvent) {
    if (view.zoom === undefined) return;
    const from = focus;
    followDrag(start, ({ clientX, clientY }) => {
      view.focus = { x: from.x - (clientX - start.clientX) / scale, y: from.y - (clientY - start.clientY) / scale };
    });
  }

  /** Zooms about the pointer. */
  function onwheel(event: WheelEvent) {
    event.preventDefault();
    // A touchpad sends many small turns.
    wheeled += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * WHEEL_NOTCH;
    if (Math.abs(wheeled) < WHEEL_NOTCH) return;
    const point = pointIn(event.currentTarget as Element, event);
    const offset = { x: (point.x % pane.width) - pane.width / 2, y: point.y - pane.height / 2 };
    const held = { x: focus.x + offset.x / scale, y: focus.y + offset.y / scale };
    view.stepZoom(-wheeled);
    view.focus = { x: held.x - offset.x / scale, y: held.y - offset.y / scale };
    wheeled = 0;
  }
</script>

{#snippet layer(side: 'before' | 'after', picture: Picture, wiped?: number)}
  <Layer
    {side}
    {picture}
    {wiped}
    placement={placeOnPane(onSheet(picture), pane, focus, scale)}
    caption={captionOf(side)}
  />
{/snippet}

<div
  class={['stage', { zoomed: view.zoom !== undefined }]}
  role="presentation"
  bind:clientWidth={width}
  bind:clientHeight={height}
  onpointerdown={pan}
  {onwheel}
>
  <div class="pane">
    {#if after && (comparison === 'difference' || (comparison === 'flip' && !view.showsBefore))}
      {@render layer('after', after)}
    {:else}
      {@render layer('before', before)}
    {/if}
    {#if after && comparison === 'wipe'}
      {@render layer('after', after, view.wipe)}
      <WipeHandle />
    {/if}
  </div>
  {#if after && comparison === 'sides'}<div class="pane">{@render layer('after', after)}</div>{/if}
  {#if subtitles.chosen && view.cropping === undefined}
    {#key subtitles.chosen.key}
      <SubtitleLayer seconds={pictures.seconds} stored={turnedSize(source, turnsOf(source))} boxes={subtitleBoxes} />
    {/key}
  {/if}
</div>

<style>
  .stage {
    position: absolute;
    inset: 0;
    display: flex;
    touch-action: none;
    user-select: none;
  }

  .zoomed {
    cursor: grab;
  }

  .pane {
    position: relative;
    flex: 1;
    overflow: clip;

    & + & {
      border-left: 1px solid var(--line);
    }
  }
</style>
