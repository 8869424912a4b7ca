<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';

  interface Props extends HTMLButtonAttributes {
    kind?: 'plain' | 'primary' | 'quiet';
    large?: boolean;
    icon?: LucideIcon;
    /** The name and tooltip of a button that shows only its icon. */
    label?: string;
    /** For one that comes in the place of the control that had the focus. */
    takesFocus?: boolean;
  }

  const {
    label,
    kind = label ? 'quiet' : 'plain',
    large = false,
    takesFocus = false,
    icon: Icon,
    children,
    ...rest
  }: Props = $props();
</script>

<button
  type="button"
  class={[kind, { large, square: !children }]}
  aria-label={label}
  title={label}
  {@attach takesFocus && ((button) => button.focus())}
  {...rest}
>
  {#if Icon}<Icon size={large ? 17 : 15} aria-hidden="true" />{/if}
  {@render children?.()}
</button>

<style>
  button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    height: var(--control);
    padding: 0 10px;
    border: 1px solid transparent;
    border-radius: var(--radius);
    font-weight: 500;
    white-space: nowrap;
    transition: background-color 0.1s;

    &:hover:enabled {
      background: var(--hover);
      color: var(--text);
    }

    &:disabled {
      opacity: 0.4;
    }

    &[aria-pressed='true']:enabled {
      background: var(--accent-wash);
      color: var(--accent);
    }
  }

  .plain {
    border-color: var(--line-strong);
    background: var(--raised);
  }

  .quiet {
    color: var(--text-soft);
  }

  .primary {
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 600;

    &:hover:enabled {
      background: var(--accent-hover);
      color: var(--on-accent);
    }
  }

  .square {
    width: var(--control);
    padding: 0;
  }

  .large {
    gap: var(--space-2);
    height: 38px;
    padding: 0 var(--space-4);
    font-size: 0.875rem;
  }
</style>
