<!-- @component A modal dialog. It is open for as long as it is rendered. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import Button from './Button.svelte';

  interface Props {
    title: string;
    /** In pixels. */
    width?: number;
    /** Keeps it open while work runs that closing would hide. */
    locked?: boolean;
    onclose: () => void;
    children: Snippet;
    footer?: Snippet;
  }

  const { title, width = 520, locked = false, onclose, children, footer }: Props = $props();
  const id = $props.id();

  function modal(dialog: HTMLDialogElement) {
    const opener = document.activeElement;
    dialog.showModal();
    (dialog.querySelector<HTMLElement>('[data-autofocus]') ?? dialog).focus();
    return () => {
      if (opener instanceof HTMLElement) opener.focus();
    };
  }
</script>

<dialog
  {@attach modal}
  aria-labelledby={id}
  tabindex="-1"
  style:width="{width}px"
  oncancel={(event) => locked && event.preventDefault()}
  onclose={(event) => (locked ? event.currentTarget.showModal() : onclose())}
>
  <div class="head row">
    <h2 {id} class="grow one-line">{title}</h2>
    <Button icon={X} label="Close" disabled={locked} onclick={onclose} />
  </div>
  <div class="body stack">{@render children()}</div>
  {#if footer}<div class="foot row">{@render footer()}</div>{/if}
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 32px);
    max-height: calc(100dvh - 12vh);
    margin-top: 7vh;
    padding: 0;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius-large);
    outline: 0;
    background: var(--panel);
    box-shadow: var(--shadow);
    color: inherit;

    &[open] {
      display: flex;
      flex-direction: column;
    }

    &::backdrop {
      background: rgb(0 0 0 / 50%);
    }
  }

  .head {
    padding: var(--space-3) var(--space-3) var(--space-2) var(--space-4);
    font-size: var(--text-large);
  }

  .body {
    gap: var(--space-3);
    padding: var(--space-1) var(--space-4) var(--space-4);
    overflow-y: auto;
  }

  .foot {
    justify-content: end;
    padding: var(--space-3) var(--space-4);
    border-top: 1px solid var(--line);
  }
</style>
