<!-- @component Below the timeline: what its marks mean, the search for scenes, the scroll bar and the zoom. -->
<script lang="ts">
  import Diamond from '@lucide/svelte/icons/diamond';
  import Maximize2 from '@lucide/svelte/icons/maximize-2';
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import { useCommands } from '../state/commands.svelte.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import { nextOf } from '../timeline/edits.ts';
  import type { Zoom } from '../timeline/zoom.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Progress from '../ui/Progress.svelte';
  import type { Scenes } from './scenes.svelte.ts';
  import Scroller from './Scroller.svelte';

  const { zoom, scenes }: { zoom: Zoom; scenes: Scenes } = $props();
  const { keyframes } = openVideo();

  const jump = (frames: readonly number[] | undefined, direction: number) =>
    playhead.seek(nextOf(frames ?? [], playhead.frame, direction) ?? playhead.frame);
  const hasScenes = () => scenes.frames !== undefined;

  useCommands('Timeline', [
    { title: 'Zoom the timeline in', keys: ['ArrowUp'], run: () => zoom.by(2) },
    { title: 'Zoom the timeline out', keys: ['ArrowDown'], run: () => zoom.by(1 / 2) },
    { title: 'Show the whole timeline', keys: ['Shift+ArrowDown'], run: () => zoom.by(0) },
    { title: 'Previous keyframe', keys: ['['], run: () => jump(keyframes, -1) },
    { title: 'Next keyframe', keys: [']'], run: () => jump(keyframes, 1) },
    { title: 'Find scene changes', enabled: () => !hasScenes(), run: () => scenes.find() },
    { title: 'Previous scene change', keys: ['Shift+N'], enabled: hasScenes, run: () => jump(scenes.frames, -1) },
    { title: 'Next scene change', keys: ['N'], enabled: hasScenes, run: () => jump(scenes.frames, 1) },
  ]);
</script>

<div class="footer row">
  <span class="hint legend row" title="Press [ and ] to go to them">
    <i></i>{countOf(keyframes.length, 'keyframe')}
  </span>
  {#if scenes.frames}
    <span class="hint legend row" title="Press N and Shift+N to go to them">
      <Diamond size={9} fill="currentColor" aria-hidden="true" />{countOf(scenes.frames.length, 'scene change')}
    </span>
  {:else if scenes.task.running}
    <div class="progress"><Progress label="Finding scene changes" fraction={scenes.progress} /></div>
    <Button kind="quiet" onclick={() => scenes.task.cancel()}>Stop finding scenes</Button>
  {:else}
    <Button kind="quiet" icon={Diamond} onclick={() => scenes.find()}>Find scene changes</Button>
    {#if scenes.task.error}<span class="hint one-line" role="alert">{scenes.task.error}</span>{/if}
  {/if}
  <div class="grow"><Scroller {zoom} /></div>
  <div class="zoom row">
    <Button
      icon={ZoomOut}
      label="Zoom the timeline out"
      disabled={zoom.count >= zoom.total}
      onclick={() => zoom.by(1 / 2)}
    />
    <Button
      icon={ZoomIn}
      label="Zoom the timeline in"
      disabled={zoom.count <= zoom.fewest}
      onclick={() => zoom.by(2)}
    />
    <Button
      icon={Maximize2}
      label="Show the whole timeline"
      disabled={zoom.count >= zoom.total}
      onclick={() => zoom.by(0)}
    />
  </div>
</div>

<style>
  .footer {
    gap: var(--space-3);
  }

  .legend {
    flex: none;
    gap: 6px;
  }

  i {
    width: 1px;
    height: 8px;
    background: currentColor;
  }

  .progress {
    width: 80px;
  }

  .zoom {
    gap: 0;
  }
</style>
