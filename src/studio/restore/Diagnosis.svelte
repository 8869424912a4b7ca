<!-- @component What the file's flags say about interlacing, and the fix. -->
<script lang="ts">
  import { openVideo, project } from '../state/project.svelte.ts';
  import { addSteps } from '../steps/edit-steps.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import { SCAN_WORDS } from '../viewer/words.ts';

  const FIX = { filter: 'bwdif.Bwdif' };
  const { fieldOrder } = openVideo().clip.props;
  const applied = $derived(project.steps.some(({ filter }) => filter === FIX.filter));
</script>

{#if fieldOrder === 'progressive'}
  <Notice>The file is marked as progressive.</Notice>
{:else if applied}
  <Notice kind="success">The fix for interlacing is in the steps.</Notice>
{:else}
  <Notice kind="warning">
    <b>Interlaced</b>, {SCAN_WORDS[fieldOrder].toLowerCase()}. Moving things will show comb lines.
    {#snippet actions()}<Button kind="primary" onclick={() => addSteps([FIX], 0)}>Apply fix</Button>{/snippet}
  </Notice>
{/if}
