<!-- @component Keyframes as ticks and scene changes as diamonds. -->
<script lang="ts">
  import { openVideo } from '../state/project.svelte.ts';
  import { between } from '../timeline/edits.ts';
  import type { Zoom } from '../timeline/zoom.svelte.ts';

  const { zoom, width, scenes }: { zoom: Zoom; width: number; scenes: readonly number[] } = $props();

  /** Marks that fall on the same pixel are drawn once. */
  function draw(frames: readonly number[], shape: string): string {
    const places = between(frames, zoom.first, zoom.end).map((frame) => Math.round(zoom.share(frame) * width));
    return [...new Set(places)].map((x) => `M${x + 0.5} ${shape}`).join('');
  }
</script>

<svg height="14">
  <path class="keyframes" d={draw(openVideo().keyframes, '0v6')} />
  <path class="scenes" data-lane="scenes" d={draw(scenes, '5l4 4-4 4-4-4z')} />
</svg>

<style>
  svg {
    display: block;
    width: 100%;
    margin-top: 2px;
  }

  .keyframes {
    stroke: var(--text-soft);
  }

  .scenes {
    fill: var(--text);
    stroke: var(--panel);
  }
</style>
