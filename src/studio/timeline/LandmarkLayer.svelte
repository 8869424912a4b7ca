<!-- @component Over the pictures: a line for each join and each change of format, and a bar under damaged or blank frames. -->
<script lang="ts">
  import FilePlus from '@lucide/svelte/icons/file-plus';
  import Ratio from '@lucide/svelte/icons/ratio';
  import Bands from './Bands.svelte';
  import { between, ticks } from './edits.ts';
  import { landmarks } from './landmarks.svelte.ts';
  import type { Zoom } from './zoom.svelte.ts';

  const { zoom, width }: { zoom: Zoom; width: number } = $props();

  /** Marks that are nearer than this are drawn as one. */
  const PITCH = 18;
  const MOST_TOLD = 5;

  const rangesOf = (wanted: string) => landmarks.all.flatMap(({ kind, range }) => (kind === wanted ? [range] : []));
  const points = $derived(landmarks.all.filter(({ kind }) => kind === 'join' || kind === 'change'));
  const flags = $derived.by(() => {
    const frames = points.map(({ range }) => range[0]);
    return ticks(frames, zoom, width, PITCH).map((x) => {
      const [from, to] = [x - 0.5, x + PITCH - 0.5].map(
        (edge) => between(frames, 0, zoom.placeAt(edge / width)).length,
      );
      const near = points.slice(from, Math.min(to, from + MOST_TOLD));
      const title = near.map(({ range, text }) => `Frame ${range[0]}: ${text}`).join('\n');
      return { x, title, Icon: near.some(({ kind }) => kind === 'join') ? FilePlus : Ratio };
    });
  });

  $effect(() => landmarks.follow());
</script>

{#each ['finding', 'damage'] as kind (kind)}
  <div class={['bar', kind]} data-lane={kind}>
    <Bands ranges={rangesOf(kind)} share={(frame) => zoom.share(frame)} least={6} />
  </div>
{/each}
{#each flags as { x, title, Icon } (x)}
  <div class="flag" style:left="{x}px"><span {title}><Icon size={12} aria-hidden="true" /></span></div>
{/each}

<style>
  .bar {
    position: absolute;
    inset: auto 0 0;
    height: 5px;
    color: var(--warning);
    filter: drop-shadow(0 -1px var(--panel));
    pointer-events: none;
  }

  .damage {
    color: var(--danger);
  }

  .flag {
    position: absolute;
    inset-block: 0;
    border-left: 1px dashed var(--on-scrim);
    box-shadow: -1px 0 var(--scrim);
    pointer-events: none;
  }

  span {
    position: absolute;
    top: 18px;
    display: flex;
    padding: 2px;
    border-radius: 0 4px 4px 0;
    background: var(--scrim);
    color: var(--on-scrim);
    pointer-events: auto;
  }
</style>
