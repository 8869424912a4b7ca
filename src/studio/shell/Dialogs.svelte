<script lang="ts">
  import { incoming } from '../state/incoming.svelte.ts';
  import { shell } from '../state/shell.svelte.ts';
  import Lazy from '../ui/Lazy.svelte';
  import CommandList from './CommandList.svelte';
  import Help from './Help.svelte';
</script>

{#if shell.dialog === 'commands'}
  <CommandList />
{:else if shell.dialog === 'help'}
  <Help />
{:else if shell.dialog === 'share'}
  <Lazy load={() => import('../share/ShareDialog.svelte')} />
{:else if shell.dialog === 'export'}
  <Lazy load={() => import('../export/ExportDialog.svelte')} />
{:else if shell.dialog === 'plugins'}
  <Lazy load={() => import('../script/PluginsDialog.svelte')} />
{:else if shell.dialog === 'steps as script'}
  <Lazy load={() => import('../script/StepsAsScript.svelte')} />
{:else if incoming.wantsAttention}
  <Lazy load={() => import('../share/IncomingRecipe.svelte')} />
{/if}
