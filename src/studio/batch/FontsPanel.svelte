<script lang="ts">
  import { hasInstalledFonts } from '../state/installed-fonts.ts';
  import { pickFolder } from '../state/picking-folders.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';
  import { errand, useInstalledFonts } from './actions.ts';
  import { draft } from './draft.svelte.ts';
  import NameList from './NameList.svelte';
  import type { Setup } from './store.ts';

  const { setup }: { setup: Setup } = $props();

  async function addFolder() {
    const folder = await pickFolder();
    if (folder) await draft.change({ fontFolders: [...setup.fontFolders, folder] });
  }
</script>

<Panel title="Fonts">
  {#snippet actions()}
    {#if !setup.allFonts}<Button kind="quiet" onclick={() => errand.run(addFolder)}>Add a font folder</Button>{/if}
  {/snippet}
  <Check
    label="Only those that the subtitles use"
    checked={!setup.allFonts}
    onchange={(only) => draft.change({ allFonts: !only })}
  />
  {#if !setup.allFonts}
    {#if hasInstalledFonts()}
      <!-- The box goes back if the browser refuses. -->
      {#key errand.error}
        <Check
          label="Look among installed fonts too"
          checked={setup.installedFonts}
          onchange={(wanted) => errand.run(() => useInstalledFonts(wanted))}
        />
      {/key}
    {/if}
    <NameList items={setup.fontFolders} onchange={(fontFolders) => draft.change({ fontFolders })} />
  {/if}
</Panel>
