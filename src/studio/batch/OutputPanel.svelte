<script lang="ts">
  import { canPickFolders } from '../state/picking-folders.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import { errand, useDestination, useForce } from './actions.ts';
  import { draft } from './draft.svelte.ts';
  import { pickDestination } from './queue.svelte.ts';
  import type { Setup } from './store.ts';

  const { setup }: { setup: Setup } = $props();
  const FORMATS = [
    { value: 'mkv', label: 'MKV' },
    { value: 'mp4', label: 'MP4' },
    { value: 'mov', label: 'MOV' },
    { value: 'webm', label: 'WebM' },
  ] as const;
  const format = $derived(setup.container ?? draft.plan?.container ?? 'mkv');

  async function pick() {
    const destination = await pickDestination();
    if (destination) await useDestination(destination);
  }
</script>

<Panel title="Output">
  {#snippet actions()}
    <Segmented label="Format" options={FORMATS} bind:value={() => format, (container) => draft.change({ container })} />
  {/snippet}
  {#if canPickFolders()}
    <div class="row">
      <span class={['grow one-line', { soft: !setup.destination }]}>
        {setup.destination?.name ?? 'Not chosen'}
      </span>
      <Button onclick={() => errand.run(pick)}>Choose a folder</Button>
    </div>
    <Check
      label="Keep the sub-folders"
      checked={!setup.flatten}
      onchange={(kept) => draft.change({ flatten: !kept })}
    />
    <Check label="Replace files that exist" checked={setup.force} onchange={useForce} />
  {:else}
    <p class="hint">
      This browser cannot write to a folder, so each file is downloaded as it is finished. Chrome and Edge can also keep
      the sub-folders.
    </p>
  {/if}
</Panel>
