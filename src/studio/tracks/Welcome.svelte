<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Layers from '@lucide/svelte/icons/layers';
  import Button from '../ui/Button.svelte';
  import Invitation from '../ui/Invitation.svelte';
  import { desk } from './desk.svelte.ts';
  import { pickForDesk } from './read-files.ts';
  import ReadingStatus from './ReadingStatus.svelte';
</script>

<Invitation icon={Layers} title="Put tracks together, or take them apart">
  Drop videos, sound, subtitles, chapters, tags and fonts here. They go into one Matroska file as they are, with no loss
  of quality, and never leave this device.
  {#snippet action()}
    <Button kind="primary" large icon={FolderOpen} onclick={() => pickForDesk()}>Open files</Button>
    {#if desk.canUndo}<Button kind="quiet" onclick={() => desk.undo()}>Undo</Button>{/if}
  {/snippet}
  {#snippet below()}<ReadingStatus />{/snippet}
</Invitation>
