<!-- @component Over the pictures and the sound: what is cut, the kept ranges with their handles, and what copying adds. -->
<script lang="ts">
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { followDrag } from '../ui/drag.ts';
  import Bands from './Bands.svelte';
  import { withEnd } from './edits.ts';
  import { kept } from './kept.svelte.ts';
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

  /** With more than this in sight, only those that are wide enough to grasp get handles. */
  const MOST_DRAWN = 60;

  const share = (frame: number) => zoom.share(frame);

  /** Parts some ranges into those that are drawn in full, with their indices, and the rest. */
  function sort(ranges: readonly Range[]) {
    const shown = [...ranges.entries()].filter(([, range]) => zoom.shows(...range));
    const isWide = ([, [first, last]]: [number, Range]) => (last + 1 - first) * MOST_DRAWN >= zoom.count;
    const drawn = new Set(shown.length > MOST_DRAWN ? shown.filter(isWide).slice(-MOST_DRAWN) : shown);
    return { drawn: [...drawn], thin: shown.filter((entry) => !drawn.has(entry)).map(([, range]) => range) };
  }

  const ranges = $derived(sort(project.trims));
  const added = $derived(
    sort(
      snapped
        .flatMap(([first, last], index): Range[] => {
          const [from, to] = project.trims[index] ?? [first, last];
          return [
            [first, from - 1],
            [to + 1, last],
          ];
        })
        .filter(([first, last]) => first <= last),
    ),
  );

  function drag(start: PointerEvent, index: number, end: number) {
    const gesture = Symbol();
    followDrag(start, (event) => {
      playhead.seek(edgeAt(event) - end);
      kept.set(project.trims.with(index, withEnd(project.trims[index], end, playhead.frame)), gesture);
    });
  }
</script>

<div class="all cut"><Bands ranges={cutStretches(project.trims, playhead.last)} {share} /></div>
<div class="all added"><Bands ranges={added.thin} {share} /></div>
<div class="all thin"><Bands ranges={ranges.thin} {share} /></div>
{#each added.drawn as [index, [first, last]] (index)}
  <div class="snap" style:left={zoom.percent(first)} style:right={zoom.percentFromRight(last + 1)}></div>
{/each}
{#each ranges.drawn as [index, range] (index)}
  <div class="kept" style:left={zoom.percent(range[0])} style:right={zoom.percentFromRight(range[1] + 1)}>
    <span class="one-line">{index + 1}</span>
    {#each ['first', 'last'] as name, end (name)}
      <div class={name} role="presentation" onpointerdown={(event) => drag(event, index, end)}></div>
    {/each}
  </div>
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

  .all {
    inset-inline: 0;
    pointer-events: none;
  }

  .cut {
    color: color-mix(in srgb, var(--panel) 74%, transparent);
  }

  .added,
  .thin {
    bottom: auto;
    height: 6px;
    color: var(--warning);
  }

  .thin {
    color: var(--accent);
  }

  .snap {
    background: repeating-linear-gradient(135deg, var(--warning) 0 2px, transparent 2px 7px);
    box-shadow: inset 0 0 0 1px var(--warning);
    opacity: 0.75;
  }

  .kept {
    container-type: inline-size;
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

    @container (width < 32px) {
      display: none;
    }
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
