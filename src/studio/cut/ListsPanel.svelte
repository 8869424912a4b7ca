<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down';
  import FileUp from '@lucide/svelte/icons/file-up';
  import { CODE_PAGES } from '../../sidecars/code-page.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { pickFiles } from '../state/picking.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Select from '../ui/Select.svelte';
  import { lists } from './lists.svelte.ts';
  import SaveListDialog from './SaveListDialog.svelte';

  const LONGEST_LABEL = 60;
  let saving = $state(false);

  async function pick() {
    const picked = await pickFiles();
    if (picked.length > 0) await lists.import(picked);
  }

  useCommands('Cutting', [
    { title: 'Import Trims, chapters or timecodes', run: pick },
    { title: 'Save Trims, chapters, a qpfile or timecodes', run: () => (saving = true) },
  ]);
</script>

<Panel title="Lists for other tools">
  <p class="soft">AviSynth Trims, chapters, qpfiles, timecodes and templates.</p>
  <div class="row">
    <Button icon={FileUp} onclick={pick}>Import</Button>
    <Button icon={FileDown} onclick={() => (saving = true)}>Save a list</Button>
  </div>
  {#if lists.task.error}<Notice kind="error">{lists.task.error}</Notice>{/if}
  {#if lists.remarks.length > 0}
    {@const { misfit } = lists}
    <Notice kind={misfit ? 'warning' : 'success'}>
      {#each lists.remarks as remark, index (index)}<p>{remark}</p>{/each}
    </Notice>
    {#if misfit}
      <div>
        <Button onclick={() => lists.import([misfit.file], { encoding: misfit.encoding, anyway: true })}>
          Use the names anyway
        </Button>
      </div>
    {/if}
  {/if}
  {#if lists.doubtful}
    {@const { file, encoding } = lists.doubtful}
    <label class="stack">
      <span class="hint">If the names look wrong, read {file.name} as</span>
      <Select
        options={Object.entries(CODE_PAGES).map(([value, writing]) => ({ value, label: `${writing} (${value})` }))}
        bind:value={() => encoding, (chosen) => lists.import([file], { encoding: chosen, anyway: !lists.misfit })}
      />
    </label>
  {/if}
  {#if lists.script}
    {@const { file, line, lines } = lists.script}
    <Select
      aria-label="Line of {file.name}"
      options={lines.map(({ number, text }) => ({
        value: number,
        label: `Line ${number}: ${text.slice(0, LONGEST_LABEL)}`,
      }))}
      bind:value={() => line, (number) => lists.import([file], { line: number })}
    />
  {/if}
</Panel>

{#if saving}<SaveListDialog onclose={() => (saving = false)} />{/if}
