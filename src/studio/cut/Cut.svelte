<script lang="ts">
  import Scissors from '@lucide/svelte/icons/scissors';
  import { untrack } from 'svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import MarkButtons from '../timeline/MarkButtons.svelte';
  import type { Range } from '../timeline/ranges.ts';
  import Transport from '../timeline/Transport.svelte';
  import Button from '../ui/Button.svelte';
  import Viewer from '../viewer/Viewer.svelte';
  import ChapterEditor from './ChapterEditor.svelte';
  import { splitAt } from './edits.ts';
  import ListsPanel from './ListsPanel.svelte';
  import { Overview } from './overview.svelte.ts';
  import RangeEditor from './RangeEditor.svelte';
  import SeriesPanel from './SeriesPanel.svelte';
  import Timeline from './Timeline.svelte';
  import TimelineFooter from './TimelineFooter.svelte';
  import { Zoom } from './zoom.svelte.ts';

  const zoom = new Zoom();
  const overview = new Overview();
  const snapping = new Task();
  /** What a copy would keep of each range, if the video is to be copied. */
  let snapped = $state.raw<readonly Range[]>();

  $effect(() => {
    const ranges = project.recipe.video?.codec === 'copy' ? project.trims : [];
    untrack(async () => (snapped = (await snapping.run(() => service('cut').snapped(ranges))) ?? snapped));
  });

  const split = () => project.edit({ trims: splitAt(project.trims, playhead.frame, playhead.last) });

  useCommands('Cutting', [{ title: 'Split before this frame', keys: ['S'], run: split }]);
</script>

<div class="cut">
  <div class="ranges">
    <RangeEditor {snapped} />
    <ListsPanel />
  </div>
  <div class="viewer"><Viewer compares={project.steps.length > 0 || project.recipe.script !== undefined} /></div>
  <div class="chapters">
    <ChapterEditor />
    <SeriesPanel />
  </div>
  <section aria-label="Playback and cutting">
    <Transport>
      <MarkButtons />
      <Button kind="quiet" icon={Scissors} title="Split before this frame (S)" onclick={split}>Split</Button>
    </Transport>
    <Timeline {zoom} {overview} {snapped} />
    <TimelineFooter {zoom} {overview} />
  </section>
</div>

<style>
  .cut {
    display: grid;
    grid-template:
      'ranges viewer chapters' minmax(0, 1fr)
      'timeline timeline timeline' auto
      / clamp(268px, 20vw, 340px) minmax(0, 1fr) clamp(300px, 22vw, 380px);
    gap: 1px;
    background: var(--line);

    > * {
      background: var(--panel);
    }
  }

  .ranges {
    grid-area: ranges;
    overflow: hidden auto;
  }

  .chapters {
    grid-area: chapters;
    overflow: hidden auto;
  }

  .viewer {
    display: grid;
    grid-area: viewer;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }

  section {
    grid-area: timeline;
    padding: 6px var(--space-3) 2px;
  }

  @media (width < 1000px) {
    .cut {
      grid-template: 'viewer viewer' max(300px, 42dvh) 'timeline timeline' auto 'ranges chapters' 1fr / 1fr 1fr;
      height: max-content;
      min-height: 100%;
    }
  }

  @media (width < 600px) {
    .cut {
      grid-template: 'viewer' max(300px, 40dvh) 'timeline' auto 'ranges' auto 'chapters' 1fr / minmax(0, 1fr);
    }
  }
</style>
