<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { onDestroy } from 'svelte';
  import { type CommandStyle, toCommand } from '../../dialects/mkvmerge/command.ts';
  import type { MkvmergeJob } from '../../dialects/mkvmerge/from-project.ts';
  import { stemOf } from '../../platform/folders.ts';
  import { matroskaExtension } from '../export/output-name.ts';
  import { service } from '../state/engine.ts';
  import { closeDialog } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { saveText } from '../state/save-text.ts';
  import { download } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import CopyButton from '../ui/CopyButton.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import { trackRows } from './edit-tracks.ts';

  const STYLES: { value: CommandStyle; label: string }[] = [
    { value: 'posix', label: 'Linux and macOS' },
    { value: 'cmd', label: 'Windows (cmd.exe)' },
    { value: 'json', label: 'Option file' },
  ];

  const [planning, saving] = [new Task(), new Task()];
  let job = $state.raw<MkvmergeJob>();
  let style = $state<CommandStyle>(navigator.userAgent.includes('Windows') ? 'cmd' : 'posix');
  const command = $derived(job?.plan && toCommand(job.plan, style));

  /** The edits, and the files that may not lie beside the video under these names: fonts, and any that were numbered to tell them apart. */
  const saves = $derived.by(() => {
    if (!job?.plan) return [];
    const { needs, sidecars } = job;
    const attached = project.recipe.attachments?.map(({ file }) => file) ?? [];
    const files = project.files.filter(
      (file) => needs.includes(file.name) && (attached.includes(file.name) || /-\d{3}\.\w+$/.test(file.name)),
    );
    return [
      ...[...sidecars].map(([name, text]) => ({ name, save: () => saveText(name, text) })),
      ...files.map((file) => ({ name: file.name, save: async () => void download(file.name, file) })),
    ];
  });

  const output = `${stemOf(project.inputs[0])} (muxed).${matroskaExtension(trackRows())}`;
  void planning.run((signal) => service('tracks').command(project.draft, output, signal)).then((made) => (job = made));
  onDestroy(() => planning.cancel());
</script>

<Dialog title="The same with mkvmerge" width={680} onclose={closeDialog}>
  {#if job?.plan}
    <div class="row"><Segmented label="Written for" options={STYLES} bind:value={style} /></div>
    {#if command}
      <Code label="Command" text={command} rows={9} />
    {:else}
      <Notice>A title or name here cannot be passed safely on this command line. Use the option file.</Notice>
    {/if}
    {#each job.caveats as caveat (caveat)}<Notice kind="warning">{caveat}</Notice>{/each}
    <p class="hint">
      {#if style === 'json'}Save it as options.json and run <code>mkvmerge @options.json</code>{:else}Run it{/if}
      in a folder that holds your files.
      {#if saves.length > 0}It also needs these, so save them there:{/if}
    </p>
    {#if saves.length > 0}
      <div class="sidecars row">
        {#each saves as { name, save } (name)}
          <Button icon={Download} onclick={() => saving.run(save)}>{name}</Button>
        {/each}
      </div>
    {/if}
  {:else if job}
    <Notice>{job.reason}</Notice>
  {:else if planning.running}
    <Progress label="Working out the command" />
  {/if}
  {#if planning.error ?? saving.error}<Notice kind="error">{planning.error ?? saving.error}</Notice>{/if}
  {#snippet footer()}
    {#if job?.plan}<CopyButton kind="primary" takesFocus text={command} />{/if}
  {/snippet}
</Dialog>

<style>
  .sidecars {
    flex-wrap: wrap;
  }
</style>
