<!-- @component Labels with their values. Those with no value are left out. -->
<script lang="ts">
  const { facts }: { facts: Record<string, string | false | undefined> } = $props();
</script>

<dl>
  {#each Object.entries(facts).filter(([, value]) => value) as [label, value] (label)}
    <dt class="soft">{label}</dt>
    <dd>{value}</dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: minmax(54px, max-content) minmax(0, 1fr);
    gap: 2px var(--space-2);
    font-size: var(--text-small);
  }

  dd {
    overflow-wrap: anywhere;
  }
</style>
