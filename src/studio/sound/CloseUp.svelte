<!-- @component A spectrogram of the seconds around the playhead, and a level meter for each channel. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Peaks } from '../services/sound.ts';
  import { service } from '../state/engine.ts';
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Notice from '../ui/Notice.svelte';
  import { listening } from './listening.svelte.ts';

  /** It shows one page of this many seconds at a time. */
  const PAGE = 5;
  const [COLUMNS, ROWS] = [256, 128];
  const [HIGHEST, LOWEST] = [20_000, 30];
  const EDGES = Array.from({ length: ROWS + 1 }, (_, row) => HIGHEST * (LOWEST / HIGHEST) ** (row / ROWS));
  const MARKS = { '100 Hz': 100, '1 kHz': 1000, '10 kHz': 10_000 };
  /** In dB: what is drawn black, and where the meters start. */
  const [SPECTRUM_FLOOR, METER_FLOOR] = [-110, -60];
  /** From silence to full scale. */
  const COLOURS = [
    [8, 8, 14],
    [26, 34, 92],
    [20, 120, 140],
    [120, 214, 150],
    [250, 240, 160],
    [255, 255, 255],
  ];
  /** In seconds: a meter shows the highest peak of this long, so that it does not flicker. */
  const HOLD = 0.15;
  const SPEAKER_NAMES: Record<string, string> = { FL: 'L', FR: 'R', FC: 'C' };

  const task = new Task();
  let shown = $state.raw<{ start: number; peaks: Peaks; spectrogram: Float32Array }>();
  const time = $derived(timeOf(playhead.frame));
  const start = $derived(PAGE * Math.floor(time / PAGE));

  $effect(() => {
    const [entry, page] = [listening.entry, { start, end: start + PAGE, columns: COLUMNS, edges: EDGES }];
    if (!entry) return undefined;
    const look = () => task.run((signal) => service('sound').closeUp(project.draft, entry, page, signal));
    untrack(() => void look().then((found) => found && (shown = { ...found, start: page.start })));
    return () => task.cancel();
  });

  function draw(canvas: HTMLCanvasElement) {
    const image = new ImageData(COLUMNS, ROWS);
    shown?.spectrogram.forEach((decibels, at) => {
      const place = Math.max(Math.min(1 - decibels / SPECTRUM_FLOOR, 0.999), 0) * (COLOURS.length - 1);
      const [from, to] = COLOURS.slice(Math.floor(place));
      image.data.set([...from.map((part, index) => part + (to[index] - part) * (place % 1)), 255], 4 * at);
    });
    canvas.getContext('2d')?.putImageData(image, 0, 0);
  }

  const meters = $derived.by(() => {
    const { channels = [], speakers = [], rate = 0, first = 0 } = shown?.peaks ?? {};
    const [from, to] = [time - HOLD, timeOf(playhead.frame + 1)].map((at) =>
      Math.max(Math.round(at * rate) - first, 0),
    );
    return channels.map((peaks, channel) => ({
      name: channels.length === 1 ? 'Mono' : (SPEAKER_NAMES[speakers[channel]] ?? speakers[channel]),
      level: Math.max(40 * Math.log10(peaks.subarray(from, to).reduce((a, b) => Math.max(a, b), 0) / 255), METER_FLOOR),
    }));
  });
</script>

<div class="spectrum" role="img" aria-label="Spectrogram" aria-busy={task.running}>
  <canvas width={COLUMNS} height={ROWS} {@attach draw}></canvas>
  {#each Object.entries(MARKS) as [name, hertz] (name)}
    <span style:top="{(100 * Math.log(hertz / HIGHEST)) / Math.log(LOWEST / HIGHEST)}%">{name}</span>
  {/each}
  {#if shown?.start === start}<div class="now" style:left="{(100 * (time - start)) / PAGE}%"></div>{/if}
</div>
<div class="meters hint">
  {#each meters as { name, level }, channel (channel)}
    <span>{name}</span>
    <div
      role="meter"
      aria-label="Peak level, {name}"
      aria-valuemin={METER_FLOOR}
      aria-valuemax={0}
      aria-valuenow={Math.round(level)}
    >
      <div class={{ full: level === 0 }} style:width="{100 - (100 * level) / METER_FLOOR}%"></div>
    </div>
    <span class="figure">{level > METER_FLOOR ? `${Math.round(level) + 0} dB` : '–'}</span>
  {/each}
</div>
{#if task.error}<Notice kind="error">{task.error}</Notice>{/if}

<style>
  .spectrum {
    position: relative;
    overflow: clip;
    border-radius: 4px;
    background: var(--scrim);

    span {
      position: absolute;
      right: 2px;
      padding: 0 3px;
      translate: 0 -50%;
      border-radius: 3px;
      background: var(--scrim);
      color: var(--on-scrim);
      font-size: 0.625rem;
    }
  }

  canvas {
    display: block;
    width: 100%;
    height: 128px;
  }

  .now {
    position: absolute;
    inset-block: 0;
    border-left: 1px solid var(--on-scrim);
  }

  .meters {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) 44px;
    align-items: center;
    gap: 0 var(--space-2);
  }

  [role='meter'] {
    height: 6px;
    overflow: clip;
    border-radius: 3px;
    background: var(--ground);

    div {
      height: 100%;
      background: var(--accent);
    }

    .full {
      background: var(--danger);
    }
  }

  .figure {
    font-variant-numeric: tabular-nums;
    text-align: end;
  }
</style>
