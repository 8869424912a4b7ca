<script lang="ts">
  import ChevronsLeftRight from '@lucide/svelte/icons/chevrons-left-right';
  import { arrowSteps, followDrag, pointIn } from '../ui/drag.ts';
  import { view } from './view.svelte.ts';

  const KEY_STEP = 0.02;
  const moveTo = (share: number) => (view.wipe = Math.max(0, Math.min(share, 1)));

  function onpointerdown(start: PointerEvent) {
    const pane = (start.currentTarget as HTMLElement).parentElement as HTMLElement;
    // A drag leaves the focus where it is, so the arrow keys go on stepping through frames.
    start.preventDefault();
    followDrag(start, (event) => moveTo(pointIn(pane, event).x / pane.clientWidth));
  }
</script>

<div
  role="slider"
  tabindex="0"
  aria-label="Wipe between before and after"
  aria-valuenow={Math.round(100 * view.wipe)}
  style:left="{100 * view.wipe}%"
  {onpointerdown}
  onkeydown={(event) => moveTo(view.wipe + KEY_STEP * (arrowSteps(event) ?? 0))}
>
  <span><ChevronsLeftRight size={15} aria-hidden="true" /></span>
</div>

<style>
  div {
    position: absolute;
    inset-block: 0;
    display: grid;
    place-content: center;
    width: 28px;
    margin-left: -14px;
    outline: 0;
    background:
      linear-gradient(var(--on-scrim) 0 0) center / 1px 100% no-repeat,
      linear-gradient(rgb(0 0 0 / 30%) 0 0) center / 3px 100% no-repeat;
    cursor: ew-resize;
  }

  span {
    display: grid;
    place-items: center;
    width: 28px;
    height: 28px;
    border-radius: 50%;
    background: var(--on-scrim);
    box-shadow: 0 1px 6px rgb(0 0 0 / 45%);
    color: var(--scrim);
  }

  div:focus-visible span {
    outline: 3px solid var(--mark);
  }
</style>
