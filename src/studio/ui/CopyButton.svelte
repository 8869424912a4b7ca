<!-- @component Puts text on the clipboard, and says that it has. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Copy from '@lucide/svelte/icons/copy';
  import type { ComponentProps } from 'svelte';
  import Button from './Button.svelte';

  const {
    text,
    action = 'Copy',
    ...rest
  }: ComponentProps<typeof Button> & { text?: string; action?: string } = $props();

  let copied = $state<string>();
  let refused = $state(false);

  const isCopied = $derived(!!text && copied === text);

  async function copy() {
    try {
      await navigator.clipboard.writeText(text ?? '');
      [copied, refused] = [text, false];
    } catch {
      refused = true;
    }
  }
</script>

{#if refused}<span class="hint" role="alert">The browser refused. Select the text, and copy it yourself.</span>{/if}
<Button icon={isCopied ? Check : Copy} disabled={!text} onclick={copy} {...rest}>{isCopied ? 'Copied' : action}</Button>
