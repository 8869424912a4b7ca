<!-- @component The chosen subtitles at the playhead, upright over a picture. -->
<script lang="ts">
  import type { Size } from '../../engine/format.ts';
  import type { Shown } from '../services/subtitles.ts';
  import { service } from '../state/engine.ts';
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import Notice from '../ui/Notice.svelte';
  import type { Placement } from '../viewer/geometry.ts';
  import { Latest } from '../viewer/latest.ts';
  import { subtitles } from './subtitles.svelte.ts';

  interface Props {
    /** The moment of the picture on show, which lags the playhead when the steps are slow. */
    seconds: number;
    /** The size of the source's frames, upright. */
    stored: Size;
    /** For each pane, the upright boxes of the picture and of the whole source. */
    boxes: readonly { picture: Placement; source: Placement }[];
  }

  const { seconds, stored, boxes }: Props = $props();

  /** Zoomed further in, the drawing is only stretched. */
  const LONGEST_SIDE = 2560;
  const latest = new Latest();
  let drawn = $state.raw<readonly Shown[]>([]);
  let stale = $state(true);

  function screenOf({ picture, source }: Props['boxes'][number]) {
    const scale = Math.min(devicePixelRatio, LONGEST_SIDE / Math.max(picture.width, picture.height));
    const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side * scale) || 1);
    // Rounded, so that panning changes nothing.
    const share = (length: number, side: number) => Math.round((1e5 * length) / side) / 1e5 || 0;
    const frame = {
      left: share(source.centre.x - picture.centre.x + (picture.width - source.width) / 2, picture.width),
      top: share(source.centre.y - picture.centre.y + (picture.height - source.height) / 2, picture.height),
      width: share(source.width, picture.width) || 1,
      height: share(source.height, picture.height) || 1,
    };
    return { width, height, aspect: width / height, source: frame, stored };
  }

  /** As text, they stay the same while the picture is only moved. */
  const screens = $derived(JSON.stringify(boxes.map(screenOf)));
  const reading = $derived(subtitles.read < timeOf(playhead.frame) || subtitles.read === 0);
  const { cues = [], warning } = $derived(drawn.at(-1) ?? ({} as Shown));

  $effect(() => {
    const [time, wanted] = [seconds, JSON.parse(screens) as ReturnType<typeof screenOf>[]];
    void subtitles.read;
    stale = true;
    latest.request(async (signal) => {
      try {
        const old = drawn;
        drawn = await Promise.all(wanted.map((screen) => service('subtitles').draw(time, screen, signal)));
        for (const { bitmap } of old) bitmap?.close();
      } catch (error) {
        subtitles.fail(error);
      }
      stale = false;
    }, true);
  });
  $effect(() => () => latest.stop());

  const painting = (bitmap: ImageBitmap) => (canvas: HTMLCanvasElement) => {
    if (!bitmap.width) return;
    Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
  };
</script>

<div
  class="layer"
  role="group"
  aria-label="Subtitles on the picture"
  aria-busy={!subtitles.error && (stale || reading)}
>
  {#each boxes as { picture: { centre, width, height } }, index (index)}
    {@const bitmap = drawn[index]?.bitmap}
    <div class="pane">
      {#if bitmap}
        <canvas
          {@attach painting(bitmap)}
          aria-hidden="true"
          style:left="{centre.x - width / 2}px"
          style:top="{centre.y - height / 2}px"
          style:width="{width}px"
          style:height="{height}px"
        ></canvas>
      {/if}
    </div>
  {/each}
  {#each cues as { runs }, place (place)}
    <p class="unseen" dir="auto">
      {#each runs as { text, styles }, run (run)}{#if styles.includes('i')}<em>{text}</em>{:else}{text}{/if}{/each}
    </p>
  {/each}
  {#if reading && !subtitles.error}<span class="reading">Reading the subtitles…</span>{/if}
  {#if warning}<div class="warning"><Notice kind="warning">{warning}</Notice></div>{/if}
</div>

<style>
  .layer {
    position: absolute;
    inset: 0;
    display: flex;
    pointer-events: none;
  }

  .pane {
    position: relative;
    flex: 1;
    overflow: clip;
  }

  canvas {
    position: absolute;
  }

  .warning {
    position: absolute;
    inset: 40px var(--space-4) auto;
  }

  .reading {
    position: absolute;
    bottom: var(--space-2);
    left: var(--space-2);
    padding: 2px var(--space-2);
    border-radius: 4px;
    background: var(--scrim);
    color: var(--on-scrim);
    font-size: var(--text-small);
  }
</style>
