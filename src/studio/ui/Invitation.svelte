<!-- @component What a workspace shows until it has files. -->
<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  interface Props {
    icon: LucideIcon;
    title: string;
    children: Snippet;
    action: Snippet;
    below: Snippet;
  }

  const { icon: Icon, title, children, action, below }: Props = $props();
</script>

<div class="welcome stack">
  <div class="zone">
    <Icon size={32} strokeWidth={1.5} color="var(--accent)" aria-hidden="true" />
    <h2>{title}</h2>
    <p class="soft">{@render children()}</p>
    {@render action()}
  </div>
  {@render below()}
</div>

<style>
  .welcome {
    place-self: center;
    width: min(560px, 92%);
  }

  .zone {
    display: grid;
    justify-items: center;
    gap: var(--space-3);
    padding: 48px;
    border: 1px dashed var(--line-strong);
    border-radius: var(--radius-large);
    background: var(--panel);
    text-align: center;
  }

  h2 {
    font-size: 1.25rem;
    letter-spacing: -0.01em;
    text-wrap: balance;
  }

  p {
    margin-bottom: var(--space-2);
  }
</style>
