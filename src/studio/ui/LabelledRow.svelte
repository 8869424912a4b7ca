<!-- @component A control beside its label, in line with the boxes of `ValueField`. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { label, control }: { label: string; control: Snippet<[id: string]> } = $props();
  const id = $props.id();
</script>

<div>
  <label class="soft" for={id}>{label}</label>
  {@render control(id)}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: 88px minmax(0, 1fr);
    align-items: center;
    gap: var(--space-2);
  }
</style>
