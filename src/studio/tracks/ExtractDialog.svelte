<!-- @component Asks for a name, then writes one track to a file of its own, with progress and Cancel. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import { safeName, withExtension } from '../../platform/file-names.ts';
  import { stemOf } from '../../platform/folders.ts';
  import type { Destination } from '../services/exports.ts';
  import { service } from '../state/engine.ts';
  import { project } from '../state/project.svelte.ts';
  import { type Saved, saveFile, saveFolder } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import TimeLeft from '../ui/TimeLeft.svelte';
  import type { Row } from './rows.ts';

  const { row, onclose }: { row: Row; onclose: () => void } = $props();
  const SHOWN_WARNINGS = 5;

  const { input, track } = $derived(row);
  const suggestion = $derived(
    `${stemOf(input.name)} track ${input.media.tracks.indexOf(track)}.${track.extensions[0]}`,
  );
  const task = new Task();
  let name = $derived(suggestion);
  const names = $derived(track.extensions.map((extension) => withExtension(safeName(name, suggestion), extension)));
  let fraction = $state<number>();
  let saved = $state.raw<Saved<string[]>>();

  async function start() {
    fraction = undefined;
    saved = await task.run((signal) => {
      const wanted = { input: input.name, number: track.number, names };
      const write = (destination: Destination) =>
        service('tracks').saveTrack(project.draft, wanted, destination, signal, (done) => void (fraction = done));
      return names.length > 1 ? saveFolder(write) : saveFile(names[0], write);
    });
  }

  onDestroy(() => task.cancel());
</script>

<Dialog title="Extract a track" locked={task.running} {onclose}>
  <p class="soft">Saves this {track.codec} track on its own, as it is in {input.name}.</p>
  {#if saved}
    <Notice kind="success">
      {saved.downloaded ? 'Downloaded' : 'Saved'}
      {names.length > 1 ? names.join(' and ') : saved.name}.
    </Notice>
    {#each saved.result.slice(0, SHOWN_WARNINGS) as warning (warning)}<Notice kind="warning">{warning}</Notice>{/each}
    {#if saved.result.length > SHOWN_WARNINGS}<p class="hint">And {saved.result.length - SHOWN_WARNINGS} more.</p>{/if}
  {:else if task.running}
    <Progress label="Extracting" {fraction} />
    {#if fraction !== undefined}<TimeLeft {fraction} />{/if}
  {:else}
    <label class="row">
      <span class="soft">File name</span><input class="grow" spellcheck="false" bind:value={name} />
    </label>
  {/if}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#snippet footer()}
    {#if saved}
      <Button kind="primary" takesFocus onclick={onclose}>Done</Button>
    {:else if task.running}
      <Button takesFocus onclick={() => task.cancel()}>Cancel</Button>
    {:else}
      <Button kind="primary" data-autofocus takesFocus={task.error !== undefined} onclick={start}>Extract</Button>
    {/if}
  {/snippet}
</Dialog>
