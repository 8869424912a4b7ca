<!-- @component The files that the export will write, where there is more to say than the one name. -->
<script lang="ts">
  import FileVideo from '@lucide/svelte/icons/file-video';
  import type { PlanSummary } from '../services/exports.ts';
  import FileName from '../ui/FileName.svelte';
  import { countOf, formatTime } from '../ui/format.ts';

  const { plan }: { plan: PlanSummary } = $props();

  const MOST_LISTED = 6;
  const { files, chapters, attachments, isOpenEnded } = $derived(plan);
  const shown = $derived(files.length > MOST_LISTED ? files.slice(0, MOST_LISTED - 1) : files);
  const contents = $derived(
    [
      isOpenEnded ? 'Split into numbered files as it is written' : files.length > 1 && countOf(files.length, 'file'),
      chapters > 0 && countOf(chapters, 'chapter'),
      attachments > 0 && countOf(attachments, 'attachment'),
    ].filter(Boolean),
  );
</script>

{#if files.length > 1 || files[0].name !== plan.name}
  <ul aria-label="Files of the export">
    {#each shown as file, index (index)}
      <li class="row">
        <FileVideo size={14} class="soft" aria-hidden="true" />
        <FileName name={file.name} />
        {#if file.seconds}<span class="hint">{formatTime(file.seconds).replace(/\.\d+$/, '')}</span>{/if}
      </li>
    {/each}
    {#if shown.length < files.length}<li class="soft">and {files.length - shown.length} more</li>{/if}
  </ul>
{/if}
{#if contents.length > 0}<p class="hint">{contents.join(' · ')}</p>{/if}

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(360px, 100%), 1fr));
    gap: 3px var(--space-4);
  }

  .hint {
    flex: none;
  }
</style>
