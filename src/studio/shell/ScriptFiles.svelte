<!-- @component Asks for the files that an AviSynth script names, which a browser cannot open by their paths. -->
<script lang="ts">
  import { baseName } from '../../platform/file-names.ts';
  import { isDgIndexName } from '../../sidecars/dg-index.ts';
  import { giveFiles } from '../state/avisynth.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { pickFiles } from '../state/picking.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';

  const needs = $derived(opening.script?.needs ?? []);
  const name = $derived(opening.script?.script.name);
  const own = $derived(project.hasPictures && needs.length === 1 ? project.fileNamed(project.inputs[0]) : undefined);

  const cancel = () => (opening.script = undefined);
  const give = (files: File[] | Promise<File[]>) => opening.run(async (signal) => giveFiles(await files, signal));
</script>

<Dialog
  title="{name} needs {needs.length === 1 ? baseName(needs[0]) : needs.length ? 'its files' : 'a video'}"
  onclose={cancel}
>
  {#if needs.length === 0}
    <p>The script opens no video of its own. Choose one to use it on.</p>
  {:else}
    <p>A browser cannot open a file by its path. The script asks for:</p>
    <ul>
      {#each needs as path, index (index)}<li><code>{path}</code></li>{/each}
    </ul>
    {#if needs.length === 1}
      <p class="soft">
        {isDgIndexName(needs[0])
          ? 'The video itself will do, in place of its index.'
          : 'A file of another name will do.'}
      </p>
    {/if}
  {/if}
  {#snippet footer()}
    <Button onclick={cancel}>Cancel</Button>
    {#if own}<Button onclick={() => give([own])}>Use the open video</Button>{/if}
    <Button kind="primary" onclick={() => give(pickFiles())}>
      Choose {needs.length > 1 ? 'the files' : 'the file'}
    </Button>
  {/snippet}
</Dialog>

<style>
  li {
    overflow-wrap: anywhere;
  }
</style>
