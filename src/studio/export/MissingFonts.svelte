<!-- @component Names the fonts that the export's subtitles use and it lacks. The export does not wait for this. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { service } from '../state/engine.ts';
  import { closeDialog, place } from '../state/place.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { selection } from '../tracks/errands.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';

  const MOST_NAMED = 6;
  const task = new Task();
  let missing = $state.raw<string[]>([]);
  /** Finding them reads the subtitles, and so the whole of a video that has its own. */
  const bearers = $derived(JSON.stringify([project.inputs, project.recipe.tracks, project.recipe.attachments]));

  $effect(() => {
    void bearers;
    untrack(async () => {
      const files = new Map(project.files.map((file) => [file.name, file]));
      const report = await task.run((signal) => service('fonts').find(project.draft, files, [], signal));
      missing = report?.fonts.filter(({ file }) => !file).map(({ style }) => style) ?? [];
    });
    return () => task.cancel();
  });

  function showFonts() {
    closeDialog();
    place.title = 'Tracks';
    selection.pane = 'Attachments';
  }
</script>

{#if missing.length > 0}
  <Notice kind="warning">
    The subtitles use fonts that are not attached, so players will show others:
    {missing.slice(0, MOST_NAMED).join(', ')}{missing.length > MOST_NAMED ? ' and more' : ''}.
    {#snippet actions()}<Button onclick={showFonts}>Attach the fonts</Button>{/snippet}
  </Notice>
{/if}
