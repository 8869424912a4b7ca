<!-- @component Lies over a colour step's input, and gives that step the colour that is clicked on. -->
<script lang="ts">
  import type { Picture } from '../services/types.ts';
  import { service } from '../state/engine.ts';
  import { Task } from '../state/task.svelte.ts';
  import { pictureChain } from '../steps/chain.ts';
  import Notice from '../ui/Notice.svelte';
  import type { Point } from './geometry.ts';
  import { view } from './view.svelte.ts';

  const { step, picture, pixelAt }: { step: number; picture: Picture; pixelAt: (event: MouseEvent) => Point } =
    $props();
  const task = new Task();
  /** A click that moved further than this was a pan. */
  const SLIP = 4;
  let pressed: Point | undefined;

  async function onpointerup(event: PointerEvent) {
    if (!pressed || Math.hypot(event.clientX - pressed.x, event.clientY - pressed.y) > SLIP) return;
    const { x, y } = pixelAt(event);
    const grey = await task.run(() => service('viewer').colour(picture.step, picture.n, Math.floor(x), Math.floor(y)));
    if (!grey || view.picking === undefined) return;
    // These would tint it again.
    pictureChain.setArguments(step, { grey, temperature: undefined, tint: undefined });
    view.picking = undefined;
  }
</script>

<svelte:window {onpointerup} onpointerdowncapture={() => (pressed = undefined)} />

<div role="presentation" onpointerdown={({ clientX, clientY }) => (pressed = { x: clientX, y: clientY })}>
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
</div>

<style>
  div {
    position: absolute;
    inset: 0;
    cursor: crosshair;
  }
</style>
