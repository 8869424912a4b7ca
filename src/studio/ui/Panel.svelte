<!-- @component A titled section of a sidebar. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, actions, children }: { title: string; actions?: Snippet; children: Snippet } = $props();
  const id = $props.id();
</script>

<section class="stack" aria-labelledby={id}>
  <div class="head row">
    <h2 {id} class="grow">{title}</h2>
    {@render actions?.()}
  </div>
  {@render children()}
</section>

<style>
  section {
    padding: 6px var(--space-3) var(--space-3);
    break-inside: avoid;

    :global(section) + & {
      border-top: 1px solid var(--line);
    }
  }

  .head {
    gap: 0;
    height: var(--control);
    margin-bottom: calc(-1 * var(--space-1));
  }

  h2 {
    color: var(--text-soft);
    font-size: 0.6875rem;
    letter-spacing: 0.06em;
    text-transform: uppercase;
  }
</style>
