<!-- @component Over the pictures and the sound: what is cut, the kept ranges with their handles, and what copying adds. -->
<script lang="ts">
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { followDrag } from '../ui/drag.ts';
  import { withEnd } from './edits.ts';
  import { cutStretches, type Range } from './ranges.ts';
  import type { Zoom } from './zoom.svelte.ts';

  interface Props {
    zoom: Zoom;
    /** The ranges as a copy would keep them. */
    snapped?: readonly Range[];
    /** The edge between frames that a pointer is nearest to. */
    edgeAt: (event: PointerEvent) => number;
  }

  const { zoom, snapped = [], edgeAt }: Props = $props();

  function drag(start: PointerEvent, index: number, end: number) {
    const gesture = Symbol();
    followDrag(start, (event) => {
      playhead.seek(edgeAt(event) - end);
      const range = withEnd(project.trims[index], end, playhead.frame);
      project.edit({ trims: project.trims.with(index, range) }, gesture);
    });
  }
</script>

{#snippet shade(kind: string, [first, last]: Range)}
  {#if zoom.shows(first, last)}
    <div class={kind} style:left={zoom.percent(first)} style:right={zoom.percentFromRight(last + 1)}></div>
  {/if}
{/snippet}

{#each cutStretches(project.trims, playhead.last) as range (range[0])}{@render shade('cut', range)}{/each}
{#each snapped as [first, last], index (index)}
  {@const [from, to] = project.trims[index] ?? [first, last]}
  {#if first < from}{@render shade('snap', [first, from - 1])}{/if}
  {#if last > to}{@render shade('snap', [to + 1, last])}{/if}
{/each}
{#each project.trims as range, index (index)}
  {#if zoom.shows(...range)}
    <div class="kept" style:left={zoom.percent(range[0])} style:right={zoom.percentFromRight(range[1] + 1)}>
      <span class="one-line">{index + 1}</span>
      {#each ['first', 'last'] as name, end (name)}
        <div class={name} role="presentation" onpointerdown={(event) => drag(event, index, end)}></div>
      {/each}
    </div>
  {/if}
{/each}
{#each project.recipe.shared ?? [] as { range, title }, index (index)}
  {#if zoom.shows(...range)}
    <p class="one-line" style:left={zoom.percent(range[0])} style:right={zoom.percentFromRight(range[1] + 1)}>
      {title} · shared
    </p>
  {/if}
{/each}

<style>
  div {
    position: absolute;
    inset-block: 0;
  }

  .cut {
    background: color-mix(in srgb, var(--panel) 74%, transparent);
  }

  .snap {
    background: repeating-linear-gradient(135deg, var(--warning) 0 2px, transparent 2px 7px);
    box-shadow: inset 0 0 0 1px var(--warning);
    opacity: 0.75;
  }

  .kept {
    min-width: 2px;
    border-radius: 4px;
    box-shadow: inset 0 0 0 2px var(--accent);

    div {
      width: min(6px, 50%);
      background: var(--accent);
      cursor: ew-resize;
    }
  }

  span {
    position: absolute;
    max-width: 100%;
    padding-inline: min(9px, 50%) min(6px, 50%);
    border-radius: 4px 0;
    background: var(--accent);
    color: var(--on-accent);
    font-size: 0.6875rem;
    font-weight: 600;
  }

  p {
    position: absolute;
    bottom: 0;
    background: var(--text);
    color: var(--panel);
    font-size: 0.6875rem;
    font-weight: 600;
    text-align: center;
    pointer-events: none;
  }

  .first {
    left: 0;
    border-radius: 4px 0 0 4px;
  }

  .last {
    right: 0;
    border-radius: 0 4px 4px 0;
  }
</style>
