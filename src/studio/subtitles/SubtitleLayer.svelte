<!-- @component The chosen subtitles at the playhead, upright over a picture. -->
<script lang="ts">
  import type { Size } from '../../engine/format.ts';
  import type { Drawn } from '../services/subtitles/drawer.ts';
  import { service } from '../state/engine.ts';
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import Notice from '../ui/Notice.svelte';
  import type { Placement } from '../viewer/geometry.ts';
  import { Latest } from '../viewer/latest.ts';
  import { subtitles } from './subtitles.svelte.ts';

  interface Props {
    /** The moment of the picture on show, which lags the playhead when the steps are slow. */
    seconds: number;
    stored: Size;
    /** For each pane, the upright boxes of the picture and of the whole source. */
    boxes: readonly { picture: Placement; source: Placement }[];
  }

  const { seconds, stored, boxes }: Props = $props();

  /** Zoomed further in, the drawing is only stretched. */
  const LONGEST_SIDE = 2560;
  const latest = new Latest();
  let drawn = $state.raw<Drawn>({});
  let stale = $state(true);

  const { picture } = $derived(boxes[0]);
  const scale = $derived(Math.min(devicePixelRatio, LONGEST_SIDE / Math.max(picture.width, picture.height)));
  const [width, height] = $derived([picture.width, picture.height].map((side) => Math.ceil(side * scale) || 1));
  const reading = $derived(subtitles.read < timeOf(playhead.frame) || subtitles.read === 0);

  $effect(() => {
    const request = [seconds, { width, height }, { width: stored.width, height: stored.height }] as const;
    void subtitles.read;
    stale = true;
    latest.request(async (signal) => {
      try {
        const old = drawn;
        drawn = await service('subtitles').draw(...request, signal);
        old.bitmap?.close();
      } catch (error) {
        subtitles.fail(error);
      }
      stale = false;
    }, true);
  });
  $effect(() => () => latest.stop());

  function paint(canvas: HTMLCanvasElement) {
    const { bitmap } = drawn;
    if (!bitmap?.width) return;
    Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
    canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
  }
</script>

<div
  class="layer"
  role="group"
  aria-label="Subtitles on the picture"
  aria-busy={!subtitles.error && (stale || reading)}
>
  {#each boxes as { picture, source }, index (index)}
    {@const { centre, width, height } = drawn.overSource ? source : picture}
    <div class="pane" aria-hidden={index > 0}>
      <div
        class="box"
        style:left="{centre.x - width / 2}px"
        style:top="{centre.y - height / 2}px"
        style:width="{width}px"
        style:height="{height}px"
        style:font-size="{Math.min(width, height) / 19}px"
      >
        {#if drawn.bitmap}<canvas {@attach paint} aria-hidden="true"></canvas>{/if}
        {#each [true, false] as atTop (atTop)}
          <div>
            {#each drawn.cues?.filter((cue) => cue.atTop === atTop) ?? [] as { runs }, place (place)}
              <p dir="auto">
                {#each runs as { text, styles, colour }, run (run)}<span class={[...styles]} style:color={colour}>
                    {text}
                  </span>{/each}
              </p>
            {/each}
          </div>
        {/each}
      </div>
    </div>
  {/each}
  {#if reading && !subtitles.error}<span class="reading">Reading the subtitles…</span>{/if}
  {#if drawn.warning}<div class="warning"><Notice kind="warning">{drawn.warning}</Notice></div>{/if}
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

  .box {
    position: absolute;
    display: grid;
    align-content: space-between;
    padding: 0.8em 1em;
    overflow: clip;
    color: white;
    line-height: 1.2;
    paint-order: stroke;
    text-align: center;
    -webkit-text-stroke: 0.16em black;
    white-space: pre-line;
  }

  canvas {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }

  .b {
    font-weight: bold;
  }

  .i {
    font-style: italic;
  }

  .u {
    text-decoration: underline;
  }

  .s {
    text-decoration: line-through;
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
