<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import Puzzle from '@lucide/svelte/icons/puzzle';
  import Trash2 from '@lucide/svelte/icons/trash-2';
  import { stemOf } from '../../platform/folders.ts';
  import { pickFiles } from '../state/picking.ts';
  import { place } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import { download } from '../state/saving.ts';
  import { chooseScriptFiles } from '../state/vapoursynth.ts';
  import Button from '../ui/Button.svelte';
  import Select from '../ui/Select.svelte';
  import { view } from '../viewer/view.svelte.ts';

  const { script, python, output } = $derived(project.recipe);
  const outputs = $derived((preview.graph?.script?.stages ?? []).flatMap((stage) => stage.output ?? []));
  /** A chosen output that the script has lost stays in the list, so that another can be chosen. */
  const options = $derived(
    [...new Set([...outputs, output ?? outputs[0] ?? 0])].map((value) => ({ value, label: `Output ${value}` })),
  );

  function choose(index: number) {
    project.edit({ output: index === outputs[0] ? undefined : index });
    view.forgetSteps();
  }

  const addFiles = async () => (python ? chooseScriptFiles() : project.addFiles(await pickFiles()));

  const save = () =>
    python
      ? download(python.name, new Blob([script ?? ''], { type: 'text/x-python' }))
      : download(`${stemOf(openVideo().file.name)}.js`, new Blob([script ?? ''], { type: 'text/javascript' }));
</script>

<div class="row">
  <h2>Script</h2>
  {#if python}<span class="soft one-line">{python.name}</span>{/if}
  {#if options.length > 1}
    <Select aria-label="Output to show and export" {options} bind:value={() => output ?? outputs[0], choose} />
  {/if}
  <span class="grow"></span>
  {#if !python}<Button kind="quiet" icon={Puzzle} onclick={() => (place.dialog = 'plugins')}>Plugins</Button>{/if}
  <Button icon={Paperclip} label="Add files for the script to name" onclick={addFiles} />
  <Button icon={FileDown} label="Save the script as a file" disabled={script === undefined} onclick={save} />
  <Button
    icon={Trash2}
    label="Remove the script"
    disabled={script === undefined}
    onclick={() => project.edit({ script: undefined, python: undefined, output: undefined })}
  />
</div>

<style>
  div {
    gap: 2px;
    height: 40px;
    padding-inline: var(--space-3) var(--space-1);
    border-bottom: 1px solid var(--line);
  }

  h2,
  .soft {
    margin-right: var(--space-2);
  }
</style>
