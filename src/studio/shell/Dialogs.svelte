<script lang="ts">
  import { incoming } from '../state/incoming.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { place } from '../state/place.svelte.ts';
  import Lazy from '../ui/Lazy.svelte';
  import CommandList from './CommandList.svelte';
  import Help from './Help.svelte';
</script>

{#if place.dialog === 'commands'}
  <CommandList />
{:else if place.dialog === 'help'}
  <Help />
{:else if place.dialog === 'share'}
  <Lazy load={() => import('../share/ShareDialog.svelte')} />
{:else if place.dialog === 'export'}
  <Lazy load={() => import('../export/ExportDialog.svelte')} />
{:else if place.dialog === 'mkvmerge'}
  <Lazy load={() => import('../tracks/CommandDialog.svelte')} />
{:else if place.dialog === 'plugins'}
  <Lazy load={() => import('../script/PluginsDialog.svelte')} />
{:else if place.dialog === 'steps as script'}
  <Lazy load={() => import('../script/StepsAsScript.svelte')} />
{:else if opening.several}
  <Lazy load={() => import('./SeveralVideos.svelte')} />
{:else if opening.script}
  <Lazy load={() => import('./ScriptFiles.svelte')} />
{:else if incoming.wantsAttention && !opening.task.running}
  <Lazy load={() => import('../share/IncomingRecipe.svelte')} />
{/if}
