<script lang="ts">
  import { formatBytes } from '../../platform/bytes.ts';
  import { download } from '../state/saving.ts';
  import Button from '../ui/Button.svelte';
  import { countOf, formatDuration } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import type { Job } from './job.svelte.ts';
  import { inScreenWords } from './labels.ts';

  /** `known` are the warnings that were shown before the export. */
  const { done, known }: { done: NonNullable<Job['done']>; known: readonly string[] } = $props();

  const MOST_NAMES = 4;
  const { downloaded, result, seconds } = $derived(done);
  const { names, frames, resumedFrames } = $derived(result);
  const has = $derived(names.length > 1 ? 'have' : 'has');
  const kept = $derived(
    resumedFrames ? ` (${resumedFrames.toLocaleString('en-GB')} of them kept from the earlier export)` : '',
  );
</script>

<Notice kind="success">
  <b>{names.length > 1 ? countOf(names.length, 'file') : names[0]}</b>
  {downloaded ? `${has} been checked and sent to your downloads.` : `${has} been saved and checked.`}
  {#if names.length > 1}
    <p>{(names.length > MOST_NAMES ? [names[0], '…', names.at(-1)] : names).join(', ')}</p>
  {/if}
  <p class="soft">
    {frames > 0 ? `${countOf(frames, 'frame')}${kept}, ` : ''}{formatBytes(result.bytes)}, in {formatDuration(seconds)}
  </p>
</Notice>
{#each result.files as file (file)}
  <Notice>
    A step has written <b>{file.name}</b>.
    {#snippet actions()}<Button onclick={() => download(file.name, file)}>Save {file.name}</Button>{/snippet}
  </Notice>
{/each}
{#each result.warnings.filter((warning) => !known.includes(warning)) as warning, index (index)}
  <Notice kind="warning">{inScreenWords(warning)}</Notice>
{/each}
