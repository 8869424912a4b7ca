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
    const spans = ranges
      .filter((range) => share(range[1] + 1) > 0 && share(range[0]) < 1)
      .map((range) => ({ left: place(range[0]), right: place(range[1] + 1) }))
      .sort((a, b) => a.left - b.left);
    const bands: typeof spans = [];
    for (const { left, right } of spans) {
      const [last, end] = [bands.at(-1), Math.max(right, left + least)];
      if (last && left <= last.right) last.right = Math.max(last.right, end);
      else bands.push({ left, right: end });
    }
    return bands.map(({ left, right }) => `M${left} 0H${right}v1H${left}z`).join('');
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
