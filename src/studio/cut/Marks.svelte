<!-- @component Keyframes as ticks, scene changes as diamonds, and what a smart cut encodes as bars. -->
<script lang="ts">
  import { openVideo } from '../state/project.svelte.ts';
  import Bands from '../timeline/Bands.svelte';
  import { ticks } from '../timeline/edits.ts';
  import type { Range } from '../timeline/ranges.ts';
  import type { Zoom } from '../timeline/zoom.svelte.ts';

  interface Props {
    zoom: Zoom;
    width: number;
    scenes: readonly number[];
    encoded: readonly Range[];
  }

  const { zoom, width, scenes, encoded }: Props = $props();

  const draw = (frames: readonly number[], shape: string) =>
    ticks(frames, zoom, width).reduce((path, x) => `${path}M${x + 0.5} ${shape}`, '');
</script>

<div data-lane="encoded"><Bands ranges={encoded} share={(frame) => zoom.share(frame)} least={4} /></div>
<svg height="14">
  <path class="keyframes" d={draw(openVideo().keyframes, '0v6')} />
  <path class="scenes" data-lane="scenes" d={draw(scenes, '5l4 4-4 4-4-4z')} />
</svg>

<style>
  div {
    position: absolute;
    inset-inline: 0;
    height: 6px;
    margin-top: 2px;
    color: var(--warning);
  }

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
