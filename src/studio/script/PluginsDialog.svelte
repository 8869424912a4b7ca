<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { untrack } from 'svelte';
  import type { Services } from '../services/index.ts';
  import { service } from '../state/engine.ts';
  import { pickFiles } from '../state/picking.ts';
  import { closeDialog } from '../state/place.svelte.ts';
  import { plugins } from '../state/plugins.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import DeleteButton from '../ui/DeleteButton.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';

  const EXAMPLE = 'reweave-plugin-retro';

  const [listing, change] = [new Task(), new Task()];
  let installed = $state.raw<Awaited<ReturnType<Services['scripts']['plugins']>>>();
  const error = $derived(change.error ?? listing.error);

  $effect(() => {
    void plugins.edition;
    untrack(async () => (installed = (await listing.run(() => service('scripts').plugins())) ?? installed));
  });

  async function add() {
    for (const file of await pickFiles()) await plugins.install(file);
  }

  async function addExample() {
    const { default: packed } = await import('#example-plugin');
    await plugins.install(new File([Uint8Array.from(atob(packed), (byte) => byte.charCodeAt(0))], `${EXAMPLE}.tgz`));
  }
</script>

{#snippet remover(name: string)}
  <DeleteButton
    label="Remove {name}"
    confirmation="Remove it"
    ondelete={() => change.run(() => plugins.remove(name))}
  />
{/snippet}

<Dialog title="Plugins" width={560} onclose={closeDialog}>
  <p class="soft">
    A plugin adds filters to the steps and to scripts. It comes as a .tgz file, stays in this browser and works offline.
    It runs in a sandbox, with no network and none of your other files.
  </p>
  {#if installed && installed.plugins.length + installed.broken.length > 0}
    <ul class="stack">
      {#each installed.plugins as { name, version, description, filters } (name)}
        <li class="row">
          <div class="grow">
            <p><b>{name}</b> <span class="soft">{version}</span></p>
            {#if description}<p>{description}</p>{/if}
            <p class="hint">{filters.map(({ title, id }) => `${title} (${id})`).join(', ')}</p>
          </div>
          {@render remover(name)}
        </li>
      {/each}
      {#each installed.broken as { name, message } (name)}
        <li class="row">
          <div class="grow"><Notice kind="warning">{message}</Notice></div>
          {@render remover(name)}
        </li>
      {/each}
    </ul>
  {:else if installed}
    <p>No plugin has been added yet.</p>
  {/if}
  {#if error}<Notice kind="error">{error}</Notice>{/if}
  {#snippet footer()}
    {#if installed && !installed.plugins.some(({ name }) => name === EXAMPLE)}
      <Button title="Glow, scan lines and posterising" disabled={change.running} onclick={() => change.run(addExample)}>
        Add the example
      </Button>
    {/if}
    <Button kind="primary" icon={Plus} disabled={change.running} onclick={() => change.run(add)}>Add a plugin</Button>
  {/snippet}
</Dialog>

<style>
  li {
    align-items: start;
    padding: var(--space-2) var(--space-3);
    border-radius: var(--radius);
    background: var(--ground);
    overflow-wrap: anywhere;
  }
</style>
