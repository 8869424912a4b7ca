<!-- @component Says why the only range was not removed, and offers what removing it would do. -->
<script lang="ts">
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import { kept } from './kept.svelte.ts';
</script>

{#if kept.refused}
  <Notice kind="warning">
    This is the only range, so removing it would leave nothing to export.
    {#snippet actions()}<Button onclick={() => kept.set([])}>Keep the whole video</Button>{/snippet}
  </Notice>
{/if}
