<!-- @component The project's files, and all that the export holds besides its pictures. -->
<script lang="ts">
  import ListVideo from '@lucide/svelte/icons/list-video';
  import Terminal from '@lucide/svelte/icons/terminal';
  import { type Component, onDestroy } from 'svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { place } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import ListLayout from '../ui/ListLayout.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import AttachmentsPane from './AttachmentsPane.svelte';
  import ChaptersPane from './ChaptersPane.svelte';
  import { selection } from './errands.svelte.ts';
  import FileList from './FileList.svelte';
  import OutputPane from './OutputPane.svelte';
  import TagsPane from './TagsPane.svelte';
  import TracksPane from './TracksPane.svelte';

  const PANES: Record<string, Component> = {
    Tracks: TracksPane,
    Chapters: ChaptersPane,
    Tags: TagsPane,
    Attachments: AttachmentsPane,
    'Split and link': OutputPane,
  };
  const options = Object.keys(PANES).map((label) => ({ label, value: label }));

  const Pane = $derived(PANES[selection.pane]);
  const showCommand = () => (place.dialog = 'mkvmerge');
  const toSeason = () =>
    opening.run(async () => {
      const { applyToSeason } = await import('../batch/actions.ts');
      await applyToSeason(project.draft, new Map(project.files.map((file) => [file.name, file])));
    });

  // The next project starts on its tracks.
  onDestroy(() => Object.assign(selection, { pane: 'Tracks', key: undefined }));

  useCommands('Tracks', [
    { title: 'Apply to the other episodes', run: toSeason },
    { title: 'Show the mkvmerge command', run: showCommand },
  ]);
</script>

<ListLayout>
  {#snippet side()}<FileList />{/snippet}
  {#snippet bar()}
    <div class="panes grow"><Segmented label="What to edit" {options} bind:value={selection.pane} /></div>
    <Button icon={ListVideo} disabled={opening.task.running} onclick={toSeason}>Apply to the other episodes</Button>
    <Button icon={Terminal} onclick={showCommand}>mkvmerge command</Button>
  {/snippet}
  <Pane />
</ListLayout>

<style>
  .panes {
    display: flex;
    flex-basis: max-content;
    overflow-x: auto;
  }

  @media (width < 600px) {
    .panes :global(label) {
      padding-inline: 4px;
      font-size: var(--text-small);
    }
  }
</style>
