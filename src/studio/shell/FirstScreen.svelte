<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Folders from '@lucide/svelte/icons/folders';
  import Play from '@lucide/svelte/icons/play';
  import WifiOff from '@lucide/svelte/icons/wifi-off';
  import { app } from '../pwa/app.svelte.ts';
  import { openFiles, openFolder } from '../state/intake.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { place } from '../state/place.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import OpeningStatus from './OpeningStatus.svelte';
  import RecentProjects from './RecentProjects.svelte';
  import Weave from './Weave.svelte';

  const INVITATIONS: Record<string, string | undefined> = {
    Restore: 'Drop a video or a folder here',
    Tracks: 'Drop videos, sound, subtitles, chapters and fonts here, to put them in one file',
  };
</script>

<div class="screen">
  <div class="column stack">
    <div class="stack">
      <h2>Make old video look right again</h2>
      <p class="soft lead">
        Repair, cut and export video from tapes, discs and camcorders; your files never leave this device.
      </p>
    </div>

    <section class="zone stack" aria-label="Open a video">
      <Weave />
      <p class="invitation">
        {INVITATIONS[place.title] ?? `Drop a video here to open it in ${place.title}`}
      </p>
      <div class="row ways">
        <Button large kind="primary" icon={FolderOpen} disabled={!app.isolated} onclick={() => openFiles()}>
          Open files
        </Button>
        <Button large icon={Folders} disabled={!app.isolated} onclick={() => openFolder()}>Open folder</Button>
        <Button large icon={Play} disabled={!app.isolated} onclick={() => opening.trySample()}>Try a sample</Button>
      </div>
      <p class="hint">MKV, MP4, MOV, AVI, DV, VOB, MTS, TS and more, of any size</p>
    </section>

    {#if app.problem}
      <Notice kind="error">{app.problem}</Notice>
    {:else if !app.isolated}
      <Notice>Getting ready. The page will reload once.</Notice>
    {/if}
    <OpeningStatus />
    <RecentProjects />
  </div>
  <p class="offline hint row" role="status">
    {#if app.offlineReady}<WifiOff size={13} aria-hidden="true" />Ready to work offline{/if}
  </p>
</div>

<style>
  .screen {
    display: grid;
    grid-template-rows: 1fr auto;
    justify-items: center;
    padding: clamp(24px, 9vh, 140px) var(--space-4) var(--space-3);
  }

  .column {
    gap: var(--space-4);
    width: min(620px, 100%);
    text-align: center;
  }

  h2 {
    font-size: 1.75rem;
    letter-spacing: -0.02em;
    line-height: 1.2;
  }

  .lead {
    margin-bottom: var(--space-2);
    font-size: 0.875rem;
    text-wrap: balance;
  }

  .zone {
    justify-items: center;
    gap: var(--space-3);
    padding: 28px var(--space-4) var(--space-5);
    border: 1px dashed var(--line-strong);
    border-radius: 14px;
    background: var(--panel);
  }

  .ways {
    flex-wrap: wrap;
    justify-content: center;
  }

  .invitation {
    font-size: var(--text-large);
    font-weight: 500;
  }

  .offline {
    gap: 6px;
    min-height: 32px;
  }
</style>
