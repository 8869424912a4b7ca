<script lang="ts">
  import { canPickFolders } from '../state/picking-folders.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';
  import { changeSetup, errand } from './actions.ts';
  import { pickDestination } from './queue.svelte.ts';
  import type { Setup } from './store.ts';

  const { setup }: { setup: Setup } = $props();

  async function pick() {
    const destination = await pickDestination();
    if (destination) await changeSetup({ destination });
  }
</script>

<Panel title="Output">
  {#if canPickFolders()}
    <div class="row">
      <span class={['grow one-line', { soft: !setup.destination }]}>
        {setup.destination?.name ?? 'Not chosen'}
      </span>
      <Button onclick={() => errand.run(pick)}>Choose a folder</Button>
    </div>
    <Check label="Keep the sub-folders" checked={!setup.flatten} onchange={(kept) => changeSetup({ flatten: !kept })} />
    <Check label="Replace files that exist" checked={setup.force} onchange={(force) => changeSetup({ force })} />
  {:else}
    <p class="hint">
      This browser cannot write to a folder, so each file is downloaded as it is finished. Chrome and Edge can also keep
      the sub-folders.
    </p>
  {/if}
</Panel>
