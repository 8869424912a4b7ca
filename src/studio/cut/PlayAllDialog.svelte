<script lang="ts">
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { service } from '../state/engine.ts';
  import { pickFiles } from '../state/picking.ts';
  import { saveFile, type Saved } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import { moved } from '../timeline/edits.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import FileName from '../ui/FileName.svelte';
  import Notice from '../ui/Notice.svelte';

  const { onclose }: { onclose: () => void } = $props();
  const task = new Task();
  let episodes = $state.raw<File[]>([]);
  let skip = $state('');
  let saved = $state.raw<Saved<string[]>>();

  async function add() {
    const files = await pickFiles();
    episodes = [...episodes, ...files.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))];
  }

  async function save() {
    const names = skip.split(',').filter((name) => name.trim());
    saved = await task.run((signal) =>
      saveFile('Play all.mkv', (handle) => service('cut').exportPlayAll(episodes, names, handle, signal)),
    );
  }
</script>

<Dialog title="Make a play-all file" locked={task.running} {onclose}>
  <p class="soft">A small file that plays the exported episodes in turn, with the opening and the ending once.</p>
  {#if episodes.length > 0}
    <ol>
      {#each episodes as { name }, index (index)}
        <li class="row">
          <span class="grow row"><span class="soft">{index + 1}.</span> <FileName {name} /></span>
          <Button
            icon={ArrowUp}
            label="Play {name} earlier"
            disabled={index === 0}
            onclick={() => (episodes = moved(episodes, index, index - 1))}
          />
          <Button icon={X} label="Remove {name}" onclick={() => (episodes = episodes.toSpliced(index, 1))} />
        </li>
      {/each}
    </ol>
  {/if}
  <div><Button icon={Plus} onclick={add}>Add episodes</Button></div>
  <label class="row">Skip chapters called <input class="grow" placeholder="Preview, Recap" bind:value={skip} /></label>
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#if saved}
    <Notice kind="success">Saved {saved.name}. Keep it in the episodes' folder.</Notice>
    {#each saved.result as warning (warning)}<Notice kind="warning">{warning}</Notice>{/each}
  {/if}
  {#snippet footer()}
    <Button disabled={task.running} onclick={onclose}>Done</Button>
    <Button kind="primary" disabled={episodes.length === 0 || task.running} onclick={save}>Save</Button>
  {/snippet}
</Dialog>

<style>
  li {
    gap: 0;
  }
</style>
