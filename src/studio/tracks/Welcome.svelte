<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Layers from '@lucide/svelte/icons/layers';
  import Button from '../ui/Button.svelte';
  import { desk } from './desk.svelte.ts';
  import ReadingStatus from './ReadingStatus.svelte';
</script>

<div class="welcome stack">
  <div class="zone">
    <Layers size={32} strokeWidth={1.5} color="var(--accent)" aria-hidden="true" />
    <h2>Put tracks together, or take them apart</h2>
    <p class="soft">
      Drop videos, sound, subtitles, chapters, tags and fonts here. They go into one Matroska file as they are, with no
      loss of quality, and never leave this device.
    </p>
    <Button kind="primary" large icon={FolderOpen} onclick={() => desk.pick()}>Open files</Button>
    {#if desk.canUndo}<Button kind="quiet" onclick={() => desk.undo()}>Undo</Button>{/if}
  </div>
  <ReadingStatus />
</div>

<style>
  .welcome {
    place-self: center;
    width: min(560px, 92%);
  }

  .zone {
    display: grid;
    justify-items: center;
    gap: var(--space-3);
    padding: 48px;
    border: 1px dashed var(--line-strong);
    border-radius: var(--radius-large);
    background: var(--panel);
    text-align: center;
  }

  h2 {
    font-size: 1.25rem;
    letter-spacing: -0.01em;
  }

  p {
    margin-bottom: var(--space-2);
  }
</style>
