<script lang="ts">
  import type { Picture } from '../services/types.ts';
  import { planeNames } from './words.ts';

  const { picture }: { picture: Picture } = $props();
  const HEIGHT = 40;
  const LIMITED = { black: 16, white: 235, chroma: 240 };
  const { format, props: frameProps } = $derived(picture.clip);
  const limited = $derived(frameProps.range ? frameProps.range === 'limited' : format.family !== 'rgb');

  /** On a square-root scale, so that a black border does not flatten the rest. */
  function outline(counts: readonly number[]): string {
    const tallest = Math.sqrt(Math.max(...counts));
    const bars = counts.map((count) => `V${(HEIGHT * (1 - Math.sqrt(count) / tallest)).toFixed(1)}h1`);
    return `M0 ${HEIGHT}${bars.join('')}V${HEIGHT}z`;
  }
</script>

<div class="stack" role="img" aria-label="Histogram">
  {#each picture.histograms ?? [] as counts, plane (plane)}
    <svg viewBox="0 0 256 {HEIGHT}" preserveAspectRatio="none">
      {#if limited}
        {@const top = plane > 0 && format.family === 'yuv' ? LIMITED.chroma : LIMITED.white}
        <path class="outside" d="M0 0h{LIMITED.black}v{HEIGHT}H0zM{top + 1} 0H256v{HEIGHT}H{top + 1}z" />
      {/if}
      <path d={outline(counts)} />
      <text x="3" y="11">{planeNames(format)[plane]}</text>
    </svg>
  {/each}
</div>

<style>
  div {
    gap: var(--space-1);
    height: 100%;
  }

  svg {
    flex: 1;
    width: 100%;
    min-height: 0;
    fill: var(--mark);
  }

  .outside {
    fill: rgb(255 255 255 / 12%);
  }

  text {
    fill: var(--on-scrim);
    font-size: 11px;
  }
</style>
