<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { type CommandStyle, toCommand } from '../../dialects/mkvmerge/command.ts';
  import { saveText } from '../state/save-text.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import CopyButton from '../ui/CopyButton.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import { desk } from './desk.svelte.ts';
  import { suggestedName, toJob } from './to-plan.ts';

  const { onclose }: { onclose: () => void } = $props();

  const STYLES: { value: CommandStyle; label: string }[] = [
    { value: 'posix', label: 'Linux and macOS' },
    { value: 'cmd', label: 'Windows (cmd.exe)' },
    { value: 'json', label: 'Option file' },
  ];

  const { plan, sidecars } = toJob(desk.draft, suggestedName(desk.draft), desk.files);
  const task = new Task();
  let style = $state<CommandStyle>(navigator.userAgent.includes('Windows') ? 'cmd' : 'posix');
  const command = $derived(toCommand(plan, style));
</script>

<Dialog title="The same with mkvmerge" width={680} {onclose}>
  <div class="row"><Segmented label="Written for" options={STYLES} bind:value={style} /></div>
  {#if command}
    <Code label="Command" text={command} rows={9} />
  {:else}
    <Notice>A title or name here cannot be passed safely on this command line. Use the option file.</Notice>
  {/if}
  <p class="hint">
    {#if style === 'json'}Save it as options.json and run <code>mkvmerge @options.json</code>{:else}Run it{/if}
    in the folder that holds your files.
    {#if sidecars.size > 0}It also needs your edits, so save these there:{/if}
  </p>
  {#if sidecars.size > 0}
    <div class="sidecars row">
      {#each sidecars as [name, text] (name)}
        <Button icon={Download} onclick={() => task.run(() => saveText(name, text))}>{name}</Button>
      {/each}
    </div>
  {/if}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#snippet footer()}
    <CopyButton kind="primary" data-autofocus text={command} />
  {/snippet}
</Dialog>

<style>
  .sidecars {
    flex-wrap: wrap;
  }
</style>
