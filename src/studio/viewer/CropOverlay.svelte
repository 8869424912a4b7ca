<!-- @component The edges of a crop step, to be dragged over that step's input. -->
<script lang="ts">
  import { turnsOf } from '../../engine/framing.ts';
  import type { ClipSummary } from '../services/types.ts';
  import { type Gesture, project } from '../state/project.svelte.ts';
  import { pictureChain } from '../steps/chain.ts';
  import { arrowSteps, followDrag } from '../ui/drag.ts';
  import { cropStep, type Side, SIDES } from '../../filters/borders/crop-rules.ts';
  import { asShown } from '../steps/sides.ts';
  import type { Point } from './geometry.ts';

  const { step, clip, pixelAt }: { step: number; clip: ClipSummary; pixelAt: (event: MouseEvent) => Point } = $props();

  const OPPOSITE = { left: 'right', right: 'left', top: 'bottom', bottom: 'top' } as const;
  const isAcross = (side: Side) => side === 'left' || side === 'right';
  const shown = (side: Side) => asShown(side, turnsOf(clip));
  const extent = (side: Side) => (isAcross(side) ? clip.width : clip.height);
  const margin = (side: Side) => Number(project.steps[step]?.args?.[side] ?? 0);
  const most = (side: Side) => extent(side) - margin(OPPOSITE[side]) - 1;
  const percent = (side: Side) => `${(100 * margin(side)) / extent(side)}%`;

  function move(side: Side, to: number, gesture: Gesture) {
    const unit = cropStep(clip, side);
    const amount = unit * Math.max(0, Math.min(Math.round(to / unit), Math.floor(most(side) / unit)));
    pictureChain.setArguments(step, { [side]: amount || undefined }, gesture);
  }

  function drag(side: Side, start: PointerEvent) {
    const gesture = Symbol();
    followDrag(start, (event) => {
      const position = pixelAt(event)[isAcross(side) ? 'x' : 'y'];
      move(side, side === 'left' || side === 'top' ? position : extent(side) - position, gesture);
    });
  }

  function nudge(side: Side, event: KeyboardEvent) {
    const steps = arrowSteps(event);
    // The edge goes the way that the arrow points.
    const inward = ['left', 'bottom'].includes(shown(side)) ? 1 : -1;
    if (steps) move(side, margin(side) + inward * steps * cropStep(clip, side), `crop ${side}`);
  }

  const inset = $derived((['top', 'right', 'bottom', 'left'] as const).map(percent).join(' '));
</script>

<div class="shade"><div style:inset></div></div>
<div class="kept" style:inset>
  {#each SIDES as side (side)}
    <div
      class={side}
      style:cursor={isAcross(side) === (turnsOf(clip) % 2 === 0) ? 'ew-resize' : 'ns-resize'}
      role="slider"
      tabindex="0"
      aria-label="Crop {shown(side)}"
      aria-valuenow={margin(side)}
      aria-valuemin={0}
      aria-valuemax={most(side)}
      onpointerdown={(start) => drag(side, start)}
      onkeydown={(event) => nudge(side, event)}
    ></div>
  {/each}
</div>

<style>
  div {
    position: absolute;
  }

  .shade {
    inset: 0;
    overflow: hidden;

    /* A tint, since what is cropped is mostly black and would not show a darker shade. */
    div {
      box-shadow: 0 0 0 100000px color-mix(in srgb, var(--mark) 28%, transparent);
    }
  }

  .kept {
    outline: 1px solid var(--mark);
  }

  [role='slider'] {
    display: grid;
    place-items: center;
    outline: 0;

    &::before {
      content: '';
      width: var(--grip-width, 36px);
      height: var(--grip-height, 6px);
      border-radius: 3px;
      background: var(--mark);
      box-shadow: 0 0 0 1px var(--scrim);
    }

    &:focus-visible::before {
      outline: 2px solid var(--on-scrim);
    }
  }

  .left,
  .right {
    --grip-width: 6px;
    --grip-height: 36px;

    inset-block: 0;
    width: 24px;
  }

  .top,
  .bottom {
    inset-inline: 0;
    height: 24px;
  }

  .left {
    left: -12px;
  }

  .right {
    right: -12px;
  }

  .top {
    top: -12px;
  }

  .bottom {
    bottom: -12px;
  }
</style>
