<!-- @component What earlier exports that were cut short have left in the browser's storage. -->
<script lang="ts">
  import { formatBytes } from '../../platform/bytes.ts';
  import type { Unfinished } from '../services/exports.ts';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';

  const { unfinished, ondelete }: { unfinished: readonly Unfinished[]; ondelete(keys: string[]): void } = $props();
  const own = $derived(unfinished.filter(({ share }) => share !== undefined));
  const others = $derived(unfinished.filter((each) => !own.includes(each)));
</script>

{#if own.length > 0}
  <Notice kind="success">
    This export stopped at {Math.floor(100 * own.reduce((sum, { share = 0 }) => sum + share, 0))}% earlier, and will
    carry on from there.
    {#snippet actions()}<Button onclick={() => ondelete(own.map(({ key }) => key))}>
        Start from the beginning instead
      </Button>{/snippet}
  </Notice>
{/if}
{#if others.length > 0}
  <Notice>
    {formatBytes(others.reduce((sum, { bytes }) => sum + bytes, 0))} is kept from {countOf(
      others.length,
      'unfinished export',
    )}
    with another video or other settings.
    {#snippet actions()}<Button onclick={() => ondelete(others.map(({ key }) => key))}>Free the space</Button>{/snippet}
  </Notice>
{/if}
