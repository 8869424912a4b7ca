<!-- @component Stands in for a workspace while the project lacks files, or has no pictures to show. -->
<script lang="ts">
  import FileQuestionMark from '@lucide/svelte/icons/file-question-mark';
  import Film from '@lucide/svelte/icons/film';
  import { listed } from '../../platform/words.ts';
  import { withoutFiles } from '../state/inputs.ts';
  import { findMissing, openFiles } from '../state/intake.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { place } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Invitation from '../ui/Invitation.svelte';

  const { missing, hasPictures } = $derived(project);
  const isBusy = $derived(opening.task.running || opening.catchingUp.running);
  const canGoOn = $derived(project.inputs.some((name) => !missing.includes(name)));
</script>

{#snippet below()}{/snippet}

{#if missing.length > 0}
  <Invitation icon={FileQuestionMark} title="Some files are needed" {below}>
    Your edits are safe, but the browser needs these files: {listed(missing)}.
    {#snippet action()}
      <Button kind="primary" large onclick={findMissing}>Find the files</Button>
      {#if canGoOn}
        <Button kind="quiet" onclick={() => project.editDraft(withoutFiles(project.draft, missing))}>
          Go on without them
        </Button>
      {/if}
    {/snippet}
  </Invitation>
{:else if !isBusy}
  {@const hasNone = !hasPictures && project.sequences.length > 0}
  <Invitation icon={Film} title={hasNone ? 'This project has no video' : 'The video has not been read'} {below}>
    {place.title} works on pictures. Tracks can {hasNone ? 'put sound and subtitles together' : 'copy them'} without.
    {#snippet action()}
      {#if hasNone}
        <Button kind="primary" large onclick={() => openFiles(undefined, 'add')}>Add a video</Button>
      {:else}
        <Button kind="primary" large onclick={() => opening.catchUp()}>Read the video</Button>
      {/if}
      <Button kind="quiet" onclick={() => (place.title = 'Tracks')}>Go to Tracks</Button>
    {/snippet}
  </Invitation>
{/if}
