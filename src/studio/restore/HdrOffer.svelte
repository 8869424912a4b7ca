<!-- @component Says that a source is HDR, and offers to convert it. Keeping HDR is as good a choice, so this is no warning. -->
<script lang="ts">
  import { project } from '../state/project.svelte.ts';
  import { addSteps } from '../steps/edit-steps.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';

  /** In 8 bits, since whoever wants SDR wants a file that plays everywhere. */
  const TO_SDR = { filter: 'placebo.Tonemap', args: { format: 'YUV420P8' } };

  const converted = $derived(
    project.steps.some(({ filter, enabled }) => filter === TO_SDR.filter && enabled !== false),
  );
</script>

{#if converted}
  <Notice kind="success"><b>HDR video.</b> The steps convert it for ordinary screens.</Notice>
{:else}
  <Notice>
    <b>HDR video.</b> It can look washed out on ordinary screens. The export stays HDR unless you convert it.
    {#snippet actions()}<Button onclick={() => addSteps([TO_SDR])}>Convert to SDR</Button>{/snippet}
  </Notice>
{/if}
