<script lang="ts">
  import { untrack } from 'svelte';
  import { stemOf } from '../../platform/folders.ts';
  import type { ListFormat } from '../services/cut-lists.ts';
  import { service } from '../state/engine.ts';
  import { pickFiles } from '../state/picking.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import { download } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import Select from '../ui/Select.svelte';
  import { lists } from './lists.svelte.ts';

  const { onclose }: { onclose: () => void } = $props();

  const FORMATS: { value: ListFormat; label: string; ending: string }[] = [
    { value: 'avs', label: 'AviSynth Trims', ending: '.avs' },
    { value: 'joined-avs', label: 'AviSynth Trims, in frames of the result', ending: '.joined.avs' },
    { value: 'xml', label: 'Matroska chapters (XML)', ending: '.chapters.xml' },
    { value: 'ogm', label: 'OGM chapters', ending: '.chapters.txt' },
    { value: 'x264', label: 'x264 chapters', ending: '.x264.txt' },
    { value: 'qpfile', label: 'Keyframes (qpfile)', ending: '.qpfile' },
    { value: 'v2', label: 'Timecodes v2', ending: '.v2.txt' },
    { value: 'v1', label: 'Timecodes v1', ending: '.v1.txt' },
    { value: 'template', label: 'Chapters from the imported template', ending: '.chapters.xml' },
    { value: 'template-tags', label: 'Edition names from the imported template', ending: '.tags.xml' },
  ];
  const PREVIEW_LENGTH = 20_000;

  const id = $props.id();
  const task = new Task();
  let format = $state<ListFormat>(lists.template ? 'template' : 'avs');
  let outputRate = $state('');
  let timecodes = $state.raw(lists.timecodes);
  let linked = $state.raw<File[]>([]);
  let text = $state<string>();

  $effect(() => {
    const request = { format, outputRate, timecodes, linked, template: lists.template, draft: project.draft };
    untrack(() =>
      task.run(async (signal) => {
        text = undefined;
        const written = await service('cutLists').write(request, signal);
        if (!signal.aborted) text = written;
      }),
    );
  });

  const pickLinked = async () => (linked = await pickFiles());

  function save() {
    const ending = FORMATS.find(({ value }) => value === format)?.ending;
    void download(`${stemOf(openVideo().file.name)}${ending}`, new Blob([text ?? '']));
  }
</script>

<Dialog title="Save a list" width={560} {onclose}>
  <div class="fields">
    <label for="{id}-format">Format</label>
    <Select
      id="{id}-format"
      options={FORMATS.map((each) => ({ ...each, disabled: each.value.startsWith('template') && !lists.template }))}
      bind:value={format}
    />
    {#if format !== 'avs'}
      <label for="{id}-rate">Rate of the result</label>
      <input
        id="{id}-rate"
        placeholder="{format.startsWith('template') ? 'As in the template' : 'As exported'}, or such as 24000/1001"
        autocomplete="off"
        bind:value={outputRate}
      />
      {#if lists.timecodes}
        <label for="{id}-times">Frame times</label>
        <Select
          id="{id}-times"
          options={[
            { value: undefined, label: 'As exported' },
            { value: lists.timecodes, label: lists.timecodes.name },
          ]}
          bind:value={timecodes}
        />
      {/if}
    {/if}
    {#if format.startsWith('template')}
      <span>Linked files</span>
      <div class="row">
        <Button onclick={pickLinked}>Choose linked files</Button>
        <span class="hint one-line">
          {linked.map(({ name }) => name).join(', ') || 'Only if the template has a suid.'}
        </span>
      </div>
    {/if}
  </div>
  {#if project.recipe.split}<p class="hint">The list is of the whole result, before it is split into files.</p>{/if}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  <Code label="Preview" text={text?.slice(0, PREVIEW_LENGTH) ?? ''} rows={12} />
  {#snippet footer()}
    <Button onclick={onclose}>Done</Button>
    <Button kind="primary" disabled={text === undefined} onclick={save}>Save</Button>
  {/snippet}
</Dialog>

<style>
  .fields {
    display: grid;
    grid-template-columns: 120px minmax(0, 1fr);
    align-items: center;
    gap: var(--space-2);
  }
</style>
