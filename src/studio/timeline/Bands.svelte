<!-- @component Any number of stretches of frames as one shape, in the colour of the text. It fills its parent. -->
<script lang="ts">
  import type { Range } from './ranges.ts';

  interface Props {
    ranges: readonly Readonly<Range>[];
    /** Where a frame starts, from 0 at the left edge to 1 at the right. */
    share: (frame: number) => number;
    /** The narrowest band, in 2000ths of the whole. */
    least?: number;
  }

  const { ranges, share, least = 1 }: Props = $props();

  const WIDTH = 2000;

  const path = $derived.by(() => {
    const place = (frame: number) => Math.round(Math.max(0, Math.min(share(frame), 1)) * WIDTH);
    const bands = ranges.flatMap(([first, last]) => {
      if (share(last + 1) <= 0 || share(first) >= 1) return [];
      const width = Math.max(place(last + 1) - place(first), least);
      return `M${place(first)} 0h${width}v1h${-width}z`;
    });
    return [...new Set(bands)].join('');
  });
</script>

<svg viewBox="0 0 {WIDTH} 1" preserveAspectRatio="none" aria-hidden="true"><path d={path} /></svg>

<style>
  svg {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    fill: currentColor;
    pointer-events: none;
  }
</style>
