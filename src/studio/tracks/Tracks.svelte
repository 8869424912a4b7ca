<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import ListVideo from '@lucide/svelte/icons/list-video';
  import Redo2 from '@lucide/svelte/icons/redo-2';
  import Terminal from '@lucide/svelte/icons/terminal';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { onMount } from 'svelte';
  import { addedFiles } from '../services/types.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { latestFiles, useFiles } from '../state/intake.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import ListLayout from '../ui/ListLayout.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import AttachmentsPane from './AttachmentsPane.svelte';
  import ChaptersPane from './ChaptersPane.svelte';
  import CommandDialog from './CommandDialog.svelte';
  import { desk } from './desk.svelte.ts';
  import FileList from './FileList.svelte';
  import MuxDialog from './MuxDialog.svelte';
  import OutputPane from './OutputPane.svelte';
  import { addFiles, begin } from './read-files.ts';
  import TagsPane from './TagsPane.svelte';
  import { applyToSeason } from './to-season.ts';
  import TracksPane from './TracksPane.svelte';
  import Welcome from './Welcome.svelte';

  const PANES = [
    { label: 'Tracks', value: TracksPane },
    { label: 'Chapters', value: ChaptersPane },
    { label: 'Tags', value: TagsPane },
    { label: 'Attachments', value: AttachmentsPane },
    { label: 'Split and link', value: OutputPane },
  ];

  let Pane = $state.raw(TracksPane);
  let dialog = $state<'export' | 'command'>();
  const started = () =>
    desk.draft.sources.length + desk.draft.attachments.length > 0 || desk.draft.editions !== undefined;
  const hasSources = () => desk.draft.sources.length > 0 && !desk.task.running;
  const toSeason = () => desk.task.run(applyToSeason);
  const close = () => (dialog = undefined);

  useFiles((files) => void addFiles(files));
  useCommands('Tracks', [
    { title: 'Undo', keys: ['Mod+Z'], run: () => desk.undo() },
    { title: 'Redo', keys: ['Mod+Shift+Z', 'Mod+Y'], run: () => desk.redo() },
    { title: 'Export the tracks', keys: ['Mod+E'], enabled: started, run: () => (dialog = 'export') },
    { title: 'Apply to the other episodes', enabled: hasSources, run: toSeason },
    { title: 'Show the mkvmerge command', enabled: started, run: () => (dialog = 'command') },
  ]);
  onMount(() => {
    const { video, draft } = project;
    void begin(video ? [video.file, ...addedFiles(draft)] : latestFiles());
  });
  $effect(() => desk.follow());
</script>

{#if started()}
  <ListLayout>
    {#snippet side()}<FileList />{/snippet}
    {#snippet bar()}
      <Segmented label="What to edit" options={PANES} bind:value={Pane} />
      <span class="grow"></span>
      <Button icon={Undo2} label="Undo" disabled={!desk.canUndo} onclick={() => desk.undo()} />
      <Button icon={Redo2} label="Redo" disabled={!desk.canRedo} onclick={() => desk.redo()} />
      <Button icon={ListVideo} disabled={!hasSources()} onclick={toSeason}>Apply to the other episodes</Button>
      <Button icon={Terminal} onclick={() => (dialog = 'command')}>mkvmerge command</Button>
      <Button kind="primary" icon={Download} onclick={() => (dialog = 'export')}>Export</Button>
    {/snippet}
    <Pane />
  </ListLayout>
{:else}
  <Welcome />
{/if}

{#if dialog === 'export'}<MuxDialog onclose={close} />{/if}
{#if dialog === 'command'}<CommandDialog onclose={close} />{/if}
