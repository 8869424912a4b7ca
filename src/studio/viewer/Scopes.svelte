<!-- @component The scopes that are switched on, in a row over the bottom of the picture. -->
<script lang="ts">
  import type { Picture } from '../services/types.ts';
  import Histogram from './Histogram.svelte';

  const { picture }: { picture: Picture } = $props();
  const { histograms, waveform, vectorscope } = $derived(picture);

  const LEVELS = [0, 25, 50, 75, 100];
  /** The trace has a row for each 8-bit level, with limited range's white at 235 and its black at 16. */
  const heightOf = (percent: number) => `${((255.5 - 16 - 2.19 * percent) / 2.56).toFixed(1)}%`;
  const BAR_NAMES = ['R', 'Y', 'G', 'C', 'B', 'M'];
</script>

{#snippet trace(image: ImageData)}
  <canvas
    width={image.width}
    height={image.height}
    {@attach (canvas) => canvas.getContext('2d')?.putImageData(image, 0, 0)}
  ></canvas>
{/snippet}

<div class="scopes">
  {#if waveform}
    <div class="scope" role="img" aria-label="Waveform">
      <div class="plot levels">
        {@render trace(waveform)}
        <svg>
          {#each LEVELS as level (level)}
            <line x2="100%" y1={heightOf(level)} y2={heightOf(level)} class={{ limit: level % 100 === 0 }} />
            <text x="-4" y={heightOf(level)} text-anchor="end">{level}</text>
          {/each}
        </svg>
      </div>
    </div>
  {/if}
  {#if vectorscope}
    <div class="scope round" role="img" aria-label="Vectorscope">
      <div class="plot">
        {@render trace(vectorscope.trace)}
        <svg viewBox="0 0 256 256">
          <circle cx="128" cy="128" r="127" />
          <path d="M1 128H255M128 1V255" />
          <!-- Skin of every shade falls along this line. -->
          <path class="limit" stroke-dasharray="3 3" d="M128 128L59 21" />
          {#each vectorscope.targets as [x, y], bar (bar)}
            <rect class="limit" x={x - 5} y={y - 5} width="11" height="11" />
            <text x={x + (x < 128 ? 17 : -16)} {y} text-anchor="middle">{BAR_NAMES[bar]}</text>
          {/each}
        </svg>
      </div>
    </div>
  {/if}
  {#if histograms}<div class="scope"><Histogram {picture} /></div>{/if}
</div>

<style>
  .scopes {
    position: absolute;
    inset: auto var(--space-2) var(--space-2);
    display: flex;
    justify-content: end;
    gap: var(--space-1);
    pointer-events: none;
  }

  .scope {
    flex: 0 1 268px;
    min-width: 0;
    height: 152px;
    padding: 6px;
    border-radius: var(--radius);
    background: color-mix(in srgb, var(--scrim) 50%, black);
  }

  .round {
    flex: 0 0 152px;

    text {
      font-size: 18px;
    }
  }

  .plot {
    position: relative;
    height: 100%;

    > :global(*) {
      position: absolute;
      width: 100%;
      height: 100%;
      overflow: visible;
    }
  }

  .levels {
    margin-left: 22px;
  }

  svg {
    fill: none;
    stroke: rgb(255 255 255 / 18%);

    * {
      vector-effect: non-scaling-stroke;
    }
  }

  .limit {
    stroke: var(--mark);
    stroke-opacity: 0.7;
  }

  text {
    fill: var(--on-scrim);
    stroke: none;
    font-size: 10px;
    dominant-baseline: central;
  }
</style>
