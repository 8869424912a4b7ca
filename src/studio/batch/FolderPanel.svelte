<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import X from '@lucide/svelte/icons/x';
  import { KIND_NAMES, KINDS } from '../../batch/kinds.ts';
  import { anyText, listOf } from '../../dialects/mkvmerge/options/syntax.ts';
  import { openFolder } from '../state/intake.ts';
  import { pickTree } from '../state/picking-folders.ts';
  import Button from '../ui/Button.svelte';
  import FileName from '../ui/FileName.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { closeBatch } from './actions.ts';
  import { draft } from './draft.svelte.ts';
  import NameList from './NameList.svelte';
  import { loadPanel } from './panels.ts';
  import type { Setup } from './store.ts';

  const { setup }: { setup: Setup } = $props();
  const kinds = KIND_NAMES.map((value) => ({ value, label: KINDS[value].title }));
  const kind = $derived(draft.kind);
</script>

<Panel title="Folder">
  {#snippet actions()}
    {#if !('files' in setup.folder)}
      <Button icon={RefreshCw} label="Look at the folder again" onclick={() => draft.refresh()} />
    {/if}
    <Button icon={FolderOpen} label="Open folder" onclick={() => openFolder()} />
    <Button icon={X} label="Close the folder" onclick={closeBatch} />
  {/snippet}
  <strong><FileName name={setup.folder.name} /></strong>
  <NameList items={setup.added} onchange={(added) => draft.change({ added })} />
  <Select
    aria-label="What the folder holds"
    options={kinds}
    bind:value={() => kind, (value) => draft.change({ kind: value })}
  />
  {#if kind}
    {#await loadPanel(kind) then KindPanel}
      <KindPanel
        settings={setup.settings?.[kind] ?? {}}
        survey={draft.plan?.kind === kind ? draft.plan.survey : undefined}
        onchange={(own) => draft.change({ settings: { ...setup.settings, [kind]: own } })}
      />
    {:catch}
      <Notice kind="error">These settings could not be loaded. Reload the page; your batch is saved.</Notice>
    {/await}
  {/if}
  {#if !('files' in setup.folder)}
    <details>
      <summary>Missing a file?</summary>
      <div class="stack">
        <p class="hint">
          This browser hides names that hold : ? or ", or that end in a dot. Drop the folder here to see them, or:
        </p>
        <Button onclick={() => openFolder(pickTree())}>Choose the folder another way</Button>
      </div>
    </details>
  {/if}
  <details>
    <summary>Leave out files</summary>
    <div class="stack">
      <ValueField
        lazy
        label="By name"
        placeholder="sample.mkv, draft.srt"
        syntax={listOf(anyText)}
        value={setup.exclude && [...setup.exclude]}
        onchange={(exclude) => draft.change({ exclude })}
      />
      <ValueField
        lazy
        label="By regular expression"
        placeholder="\.mp4$"
        syntax={anyText}
        value={setup.rexclude}
        onchange={(rexclude) => draft.change({ rexclude })}
      />
    </div>
  </details>
</Panel>
