<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import ListVideo from '@lucide/svelte/icons/list-video';
  import { onMount } from 'svelte';
  import { summaryOf } from '../../batch/queue.ts';
  import { openFolder } from '../state/intake.ts';
  import { opening } from '../state/opening.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Invitation from '../ui/Invitation.svelte';
  import Notice from '../ui/Notice.svelte';
  import { closeBatch, errand, isAtHand, resumeBatch } from './actions.ts';
  import { draft } from './draft.svelte.ts';
  import { isLoose, recall, type Stored } from './store.ts';

  let last = $state.raw<Stored>();

  onMount(async () => {
    const stored = await recall();
    const opens = stored && (await isAtHand(stored.setup));
    // A folder may be on its way already.
    if (opening.task.running || draft.setup) return;
    if (opens) await errand.run(() => resumeBatch(stored));
    else last = stored;
  });

  async function discard() {
    await errand.run(closeBatch);
    last = undefined;
  }
</script>

<Invitation icon={ListVideo} title="A season, a camera card or a disc in one go">
  Drop a folder here. You see what will be made of it, and can change that, before anything is written.
  {#snippet action()}
    <Button kind="primary" large icon={FolderOpen} onclick={() => openFolder()}>Open folder</Button>
  {/snippet}
  {#snippet below()}
    {#if errand.error}<Notice kind="error">{errand.error}</Notice>{/if}
    {#if last}
      {@const stored = last}
      {@const { folder, handles } = stored.setup}
      <Notice>
        Your last batch was <strong>{folder.name}</strong>:
        {summaryOf(Object.values(stored.progress.outcomes).flatMap((outcome) => outcome ?? [])).toLowerCase()}.
        {#if stored.progress.running}It was interrupted.{/if}
        {#if 'files' in folder && !handles}
          This browser needs you to choose {isLoose(folder) ? 'the same files' : 'that folder'} again.
        {/if}
        {#snippet actions()}
          <Button onclick={() => errand.run(() => resumeBatch(stored))}>Carry on</Button>
          <Button kind="quiet" onclick={discard}>Forget it</Button>
        {/snippet}
      </Notice>
    {/if}
  {/snippet}
</Invitation>
