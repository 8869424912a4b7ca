<script lang="ts">
  import Scissors from '@lucide/svelte/icons/scissors';
  import { untrack } from 'svelte';
  import AlbumPanel from '../album/AlbumPanel.svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { splitAt } from '../timeline/edits.ts';
  import { kept } from '../timeline/kept.svelte.ts';
  import MarkButtons from '../timeline/MarkButtons.svelte';
  import type { Range } from '../timeline/ranges.ts';
  import Transport from '../timeline/Transport.svelte';
  import { Zoom } from '../timeline/zoom.svelte.ts';
  import Button from '../ui/Button.svelte';
  import ViewerLayout from '../ui/ViewerLayout.svelte';
  import Viewer from '../viewer/Viewer.svelte';
  import ChapterEditor from './ChapterEditor.svelte';
  import { Encoded } from './encoded.svelte.ts';
  import ListsPanel from './ListsPanel.svelte';
  import { Scenes } from './scenes.svelte.ts';
  import RangeEditor from './RangeEditor.svelte';
  import SeriesPanel from './SeriesPanel.svelte';
  import Timeline from './Timeline.svelte';
  import TimelineFooter from './TimelineFooter.svelte';

  const zoom = new Zoom();
  const scenes = new Scenes();
  const encoded = new Encoded();
  const snapping = new Task();
  /** What a copy would keep of each range, if the video is to be copied. */
  let snapped = $state.raw<readonly Range[]>();

  $effect(() => {
    if (project.recipe.video?.codec !== 'copy') {
      snapped = undefined;
      return snapping.cancel();
    }
    const ranges = project.trims;
    untrack(async () => (snapped = (await snapping.run(() => service('cut').snapped(ranges))) ?? snapped));
  });

  const split = () => kept.set(splitAt(project.trims, playhead.frame, playhead.last));

  useCommands('Cutting', [{ title: 'Split before this frame', keys: ['S'], run: split }]);
</script>

<ViewerLayout wide>
  {#snippet left()}
    <RangeEditor {snapped} smart={encoded.summary} />
    <ListsPanel />
  {/snippet}
  {#snippet viewer()}<Viewer compares={project.steps.length > 0 || project.recipe.script !== undefined} />{/snippet}
  {#snippet right()}
    <ChapterEditor />
    <SeriesPanel />
    <AlbumPanel />
  {/snippet}
  {#snippet timeline()}
    <Transport>
      <MarkButtons />
      <Button kind="quiet" icon={Scissors} title="Split before this frame (S)" onclick={split}>Split</Button>
    </Transport>
    <Timeline {zoom} {snapped} encoded={encoded.summary?.encoded} scenes={scenes.frames} />
    <TimelineFooter {zoom} {scenes} />
  {/snippet}
</ViewerLayout>
