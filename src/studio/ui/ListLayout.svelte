<!-- @component A workspace with a sidebar, and a bar over a list. On a tablet the sidebar goes on top, in columns. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  /** `wide` is for a sidebar that holds forms. */
  const {
    wide = false,
    side,
    bar,
    children,
  }: { wide?: boolean; side: Snippet; bar: Snippet; children: Snippet } = $props();
</script>

<div class={['layout', { wide }]}>
  <div class="side">{@render side()}</div>
  <div class="bar row">{@render bar()}</div>
  {@render children()}
</div>

<style>
  .layout {
    display: grid;
    grid-template: auto minmax(0, 1fr) / clamp(224px, 19vw, 320px) minmax(0, 1fr);
  }

  .wide {
    grid-template-columns: clamp(280px, 23vw, 340px) minmax(0, 1fr);
  }

  .side {
    position: relative;
    grid-row: 1 / 3;
    border-right: 1px solid var(--line);
    overflow: hidden auto;
    background: var(--panel);
  }

  .bar {
    flex-wrap: wrap;
    justify-content: end;
    padding: var(--space-2) var(--space-3);
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  @media (width < 1000px) {
    .layout {
      display: block;
      height: max-content;
    }

    .side {
      border-right: 0;
      border-bottom: 1px solid var(--line);
    }

    .wide .side > :global(*) {
      columns: 280px 2;
      column-gap: 1px;
      column-rule: 1px solid var(--line);
    }

    .bar {
      position: sticky;
      top: 0;
      z-index: 1;
    }
  }
</style>
