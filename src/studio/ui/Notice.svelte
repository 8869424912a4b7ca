<!-- @component A message, to be placed beside its cause. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';

  const ICONS = { info: Info, success: CircleCheck, warning: TriangleAlert, error: CircleAlert };

  interface Props {
    kind?: keyof typeof ICONS;
    children: Snippet;
    /** Buttons that put it right. */
    actions?: Snippet;
  }

  const { kind = 'info', children, actions }: Props = $props();
  const Icon = $derived(ICONS[kind]);
</script>

<div class="notice {kind}" role={kind === 'error' ? 'alert' : 'status'}>
  <Icon size={15} aria-hidden="true" />
  <div class="stack grow">
    <div>{@render children()}</div>
    {#if actions}<div class="row">{@render actions()}</div>{/if}
  </div>
</div>

<style>
  .notice {
    display: flex;
    gap: var(--space-2);
    padding: var(--space-2) 10px;
    border-radius: var(--radius);
    background: var(--wash, var(--hover));
    overflow-wrap: anywhere;
    text-align: start;

    > :global(svg) {
      margin-top: 2px;
      color: var(--tone, var(--text-soft));
    }
  }

  .row {
    flex-wrap: wrap;
  }

  .success {
    --tone: var(--accent);
    --wash: var(--accent-wash);
  }

  .warning {
    --tone: var(--warning);
    --wash: var(--warning-wash);
  }

  .error {
    --tone: var(--danger);
    --wash: var(--danger-wash);
  }
</style>
