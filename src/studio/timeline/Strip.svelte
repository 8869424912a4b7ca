<!-- @component The whole source from left to right, with its kept ranges, its chapters and the playhead. -->
<script lang="ts">
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import { followDrag, pointIn } from '../ui/drag.ts';
  import { formatTime } from '../ui/format.ts';
  import { cutStretches } from './ranges.ts';
  import SoundLane from './SoundLane.svelte';
  import Thumbnails from './Thumbnails.svelte';

  let strip: HTMLElement;
  const percent = (frames: number) => `${(100 * frames) / (playhead.last + 1)}%`;
  const scrub = (event: PointerEvent) =>
    playhead.seek(Math.floor((pointIn(strip, event).x / strip.clientWidth) * (playhead.last + 1)));

  function onpointerdown(event: PointerEvent) {
    if (event.button === 0) scrub(event);
    followDrag(event, scrub);
  }

  /** Moves one end of a range, and the playhead with it to show the frame. */
  function dragEnd(start: PointerEvent, index: number, end: 'first' | 'last') {
    followDrag(start, (event) => {
      scrub(event);
      const [first, last] = project.trims[index];
      const { frame } = playhead;
      const range: [number, number] = end === 'first' ? [Math.min(frame, last), last] : [first, Math.max(frame, first)];
      project.edit({ trims: project.trims.with(index, range) }, `range ${index} ${end}`);
    });
  }
</script>

<!-- Its keys are the studio's own, so they need no handler here. -->
<div
  bind:this={strip}
  class="strip"
  role="slider"
  tabindex="0"
  aria-label="Timeline"
  aria-valuemin={0}
  aria-valuemax={playhead.last}
  aria-valuenow={playhead.frame}
  aria-valuetext="Frame {playhead.frame}, {formatTime(timeOf(playhead.frame))}"
  {onpointerdown}
>
  <div class="chapters">
    {#each project.chapters as { frame, title }, index (index)}
      {@const next = project.chapters[index + 1]?.frame ?? playhead.last + 1}
      <span class="one-line" style:left={percent(frame)} style:max-width={percent(next - frame)}>{title}</span>
    {/each}
  </div>
  <div class="film">
    <Thumbnails />
    {#each cutStretches(project.trims, playhead.last) as [first, last] (first)}
      <div class="cut" style:left={percent(first)} style:width={percent(last + 1 - first)}></div>
    {/each}
    {#each project.trims as [first, last], index (index)}
      <div class="kept" style:left={percent(first)} style:width={percent(last + 1 - first)}>
        {#each ['first', 'last'] as const as end (end)}
          <div class={end} role="presentation" onpointerdown={(event) => dragEnd(event, index, end)}></div>
        {/each}
      </div>
    {/each}
  </div>
  {#if openVideo().info.streams.some(({ type }) => type === 'audio')}<SoundLane />{/if}
  <div class="playhead" style:left={percent(playhead.frame + 0.5)}></div>
</div>

<style>
  .strip {
    position: relative;
    border-radius: 4px;
    cursor: pointer;
    outline-offset: 3px;
    touch-action: none;
    user-select: none;
  }

  .chapters {
    position: relative;
    height: 18px;
    overflow: hidden;

    span {
      position: absolute;
      bottom: 0;
      height: 100%;
      padding-left: var(--space-1);
      border-left: 2px solid var(--warning);
      font-size: 0.6875rem;
    }
  }

  .film {
    position: relative;
    height: 46px;
    overflow: hidden;
    border-radius: 4px;
  }

  .cut,
  .kept,
  .kept div,
  .playhead {
    position: absolute;
    inset-block: 0;
  }

  .cut {
    background: color-mix(in srgb, var(--panel) 78%, transparent);
  }

  .kept {
    border-radius: 4px;
    box-shadow: inset 0 0 0 2px var(--accent);

    div {
      width: 6px;
      background: var(--accent);
      cursor: ew-resize;
    }
  }

  .first {
    left: 0;
    border-radius: 4px 0 0 4px;
  }

  .last {
    right: 0;
    border-radius: 0 4px 4px 0;
  }

  .playhead {
    top: 12px;
    bottom: -4px;
    width: 2px;
    margin-left: -1px;
    background: var(--text);
    box-shadow: 0 0 0 1px color-mix(in srgb, var(--panel) 60%, transparent);
    pointer-events: none;

    &::before {
      content: '';
      position: absolute;
      top: 0;
      left: -4px;
      border: 5px solid transparent;
      border-top: 6px solid var(--text);
    }
  }
</style>
