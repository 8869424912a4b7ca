<script lang="ts">
  import UpdatePrompt from './pwa/UpdatePrompt.svelte';
  import Dialogs from './shell/Dialogs.svelte';
  import DropTarget from './shell/DropTarget.svelte';
  import FirstScreen from './shell/FirstScreen.svelte';
  import NotReady from './shell/NotReady.svelte';
  import OpeningStatus from './shell/OpeningStatus.svelte';
  import OtherTab from './shell/OtherTab.svelte';
  import TopBar from './shell/TopBar.svelte';
  import { autosave } from './state/autosave.svelte.ts';
  import { handleKey, handlePointer } from './state/commands.svelte.ts';
  import { incoming } from './state/incoming.svelte.ts';
  import { bookmarkPlace } from './state/intake.ts';
  import { opening } from './state/opening.svelte.ts';
  import { place } from './state/place.svelte.ts';
  import { preview } from './state/preview.svelte.ts';
  import { project } from './state/project.svelte.ts';
  import Lazy from './ui/Lazy.svelte';
  import { currentWorkspace } from './workspaces.ts';

  const workspace = $derived(currentWorkspace());
  const isReady = $derived(project.missing.length === 0 && (project.video !== undefined || !workspace.needsVideo));
  const title = $derived([place.percent !== undefined && `${place.percent}%`, project.inputs[0], 'Reweave']);

  $effect(() => autosave.follow());
  $effect(() => preview.follow());
  $effect(() => opening.follow());
  $effect(() => incoming.readLink());
</script>

<svelte:head><title>{title.filter(Boolean).join(' – ')}</title></svelte:head>
<svelte:window
  onkeydown={handleKey}
  onpointerdown={handlePointer}
  onhashchange={() => incoming.readLink()}
  onpagehide={() => {
    bookmarkPlace();
    void autosave.flush();
  }}
/>

<div class="app">
  <TopBar />
  <main>
    {#if project.isOpen || workspace.standsAlone}
      {#if isReady || workspace.standsAlone}
        {#key workspace.needsVideo ? project.video : !workspace.standsAlone && autosave.key}
          <Lazy load={workspace.load} />
        {/key}
      {:else}
        <NotReady />
      {/if}
      <div class="floating"><OpeningStatus /><OtherTab /></div>
    {:else}
      <FirstScreen />
    {/if}
  </main>
</div>
<DropTarget />
<Dialogs />
<UpdatePrompt />

<style>
  .app {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    height: 100dvh;
  }

  main {
    position: relative;
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
    overflow-y: auto;
  }

  .floating {
    position: absolute;
    top: 52px;
    left: 50%;
    z-index: 5;
    width: min(440px, 90%);
    border-radius: var(--radius);
    box-shadow: var(--shadow);
    translate: -50%;

    &:not(:has(:global(*))) {
      display: none;
    }
  }
</style>
