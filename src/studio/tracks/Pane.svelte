<!-- @component One tab of the workspace: a toolbar, a list, and the details of what is selected. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { tools, side, children }: { tools?: Snippet; side?: Snippet; children: Snippet } = $props();
</script>

<div class="pane">
  <div class="main stack">
    {#if tools}<div class="tools row">{@render tools()}</div>{/if}
    {@render children()}
  </div>
  {#if side}<div class="side">{@render side()}</div>{/if}
</div>

<style>
  .pane {
    display: flex;
    min-height: 0;
  }

  .main {
    position: relative;
    flex: 1;
    min-width: 0;
    padding: var(--space-3);
    overflow: auto;
  }

  .tools {
    flex-wrap: wrap;
  }

  .side {
    position: relative;
    width: clamp(280px, 24vw, 360px);
    border-left: 1px solid var(--line);
    overflow: hidden auto;
    background: var(--panel);
  }

  .main :global {
    table {
      width: 100%;
      border-spacing: 0;
      table-layout: fixed;
    }

    th {
      padding: 0 var(--space-1) var(--space-1);
      color: var(--text-soft);
      font-size: var(--text-small);
      font-weight: 500;
      text-align: left;
    }

    td {
      padding: var(--space-1);
      border-top: 1px solid var(--line);
    }

    tr.selected {
      background: var(--accent-wash);
    }

    .nothing {
      padding: 64px var(--space-5);
      color: var(--text-soft);
      text-align: center;
    }
  }

  @media (width < 1000px) {
    .pane {
      display: block;
    }

    .side {
      width: auto;
      border-top: 1px solid var(--line);
      border-left: 0;
    }
  }
</style>
