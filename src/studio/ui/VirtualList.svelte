<!-- @component A list that may be very long. A long one scrolls by itself, and has only the rows that are in sight. -->
<script lang="ts" generics="Item">
  import { flushSync, type Snippet, untrack } from 'svelte';
  import { lastWhere } from '../../engine/timeline.ts';

  interface Props {
    items: readonly Item[];
    /** A row's height in pixels, with the gap below it. */
    heightOf: (item: Item, index: number) => number;
    /** The index of a row to bring into sight whenever it changes. */
    current?: number;
    /** The height of a long list, in pixels. */
    height?: number;
    row: Snippet<[Item, number]>;
  }

  const { items, heightOf, current = -1, height = 256, row }: Props = $props();

  const MOST_UNSCROLLED = 20;
  /** Rows beyond each edge, so that Tab always finds a next one. */
  const SPARE = 2;

  let list: HTMLElement;
  let scrolled = $state(0);
  /** This row stays while it is out of sight, or what is typed in it would be lost. */
  let focused = $state(-1);

  const long = $derived(items.length > MOST_UNSCROLLED);
  const tops = $derived.by(() => {
    let top = 0;
    return [0, ...items.map((item, index) => (top += heightOf(item, index)))];
  });
  const shown = $derived.by(() => {
    const indexAt = (y: number) => lastWhere(items.length, (index) => tops[index] <= y);
    const first = long ? Math.max(indexAt(scrolled) - SPARE, 0) : 0;
    const end = long ? Math.min(indexAt(scrolled + height) + 1 + SPARE, items.length) : items.length;
    const indices = Array.from({ length: end - first }, (_, offset) => first + offset);
    if (focused < 0 || focused >= items.length || indices.includes(focused)) return indices;
    return focused < first ? [focused, ...indices] : [...indices, focused];
  });

  function reveal(index: number) {
    if (!long || index < 0 || index >= items.length) return;
    const top = Math.min(Math.max(scrolled, tops[index + 1] - height), tops[index]);
    if (top !== scrolled) list.scrollTop = scrolled = top;
  }

  /** Brings a row into sight, and gives it. */
  export function rowAt(index: number): Element | null {
    flushSync(() => reveal(index));
    return list.querySelector(`[aria-posinset="${index + 1}"]`);
  }

  $effect(() => {
    const index = current;
    untrack(() => reveal(index));
  });
</script>

<div
  bind:this={list}
  class={{ long }}
  style:max-height={long ? `${height}px` : undefined}
  onscroll={() => (scrolled = list.scrollTop)}
>
  <ol style:height={long ? `${tops[items.length]}px` : undefined}>
    {#each shown as index (index)}
      <li
        style:top="{tops[index]}px"
        style:--height="{tops[index + 1] - tops[index]}px"
        aria-posinset={index + 1}
        aria-setsize={items.length}
        onfocusin={() => (focused = index)}
      >
        {@render row(items[index], index)}
      </li>
    {/each}
  </ol>
</div>

<style>
  /* Icon buttons at the ends of rows line up with the panel's edge, and a scroll bar takes its padding. */
  div {
    margin-right: -6px;
  }

  .long {
    margin-right: calc(-1 * var(--space-3));
    overflow: hidden auto;
    overflow-anchor: none;
  }

  ol {
    position: relative;
  }

  li {
    min-height: var(--height);

    /* In a short list there is room for the error that hangs below a box. */
    &:has(:global([aria-invalid='true'])) {
      padding-bottom: 46px;
    }
  }

  .long li {
    position: absolute;
    inset-inline: 0;
    padding: 0;
  }
</style>
