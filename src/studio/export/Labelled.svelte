<!-- @component A control under its name. The control must also give screen readers that name. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { label, columns = 1, children }: { label: string; columns?: number; children: Snippet } = $props();
</script>

<div style:grid-column="span {columns}">
  <span class="hint" aria-hidden="true">{label}</span>
  {@render children()}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 2px;
    min-width: 0;
  }

  @media (width < 560px) {
    div {
      grid-column: auto !important;
    }
  }
</style>
