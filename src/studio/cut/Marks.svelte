<!-- @component Keyframes as ticks and scene changes as diamonds. -->
<script lang="ts">
  import { openVideo } from '../state/project.svelte.ts';
  import { ticks } from '../timeline/edits.ts';
  import type { Zoom } from '../timeline/zoom.svelte.ts';

  const { zoom, width, scenes }: { zoom: Zoom; width: number; scenes: readonly number[] } = $props();

  const draw = (frames: readonly number[], shape: string) =>
    ticks(frames, zoom, width).reduce((path, x) => `${path}M${x + 0.5} ${shape}`, '');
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
