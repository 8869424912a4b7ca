<!-- @component The frame or the short loop that shows a finding, before its fix and after. A click goes to it in the viewer. -->
<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import { onMount } from 'svelte';
  import { prefersReducedMotion } from 'svelte/motion';
  import type { FindingSummary, Still } from '../services/findings.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Bitmap from '../ui/Bitmap.svelte';
  import Notice from '../ui/Notice.svelte';

  /** A loop stops by itself, since shake and flicker are tiring to look at. */
  const PLAY_SECONDS = 4;

  const { finding, way }: { finding: FindingSummary; way: number } = $props();
  const task = new Task();
  let loops = $state.raw<readonly (readonly Still[])[]>([]);
  /** How long the loops have played, while they do. */
  let seconds = $state<number>();
  let request = 0;

  const sides = $derived(finding.steps ? (['before', 'after'] as const) : (['before'] as const));
  const moves = $derived(loops.length === sides.length && loops[0].length > 1);
  const pictures = $derived.by(() => {
    const time = (seconds ?? 0) % (loops.at(0)?.at(-1)?.until ?? 1);
    return loops.map((stills) => (stills.find(({ until }) => time < until) ?? stills[stills.length - 1]).bitmap);
  });

  function shapeOf(side: number) {
    const { width, height } = pictures.at(side) ?? pictures.at(0) ?? { width: 4, height: 3 };
    return width / height;
  }

  function play() {
    cancelAnimationFrame(request);
    const start = performance.now();
    function advance() {
      const played = (performance.now() - start) / 1000;
      seconds = played < PLAY_SECONDS ? played : undefined;
      if (seconds !== undefined) request = requestAnimationFrame(advance);
    }
    if (moves) advance();
  }

  function show() {
    playhead.seek(finding.frame);
    play();
  }

  onMount(() => {
    void task.run(async (signal) => {
      for (const side of sides) {
        const stills = await service('findings').pictures(finding.id, side, way, signal);
        loops = [...loops, stills];
      }
      if (!signal.aborted && !prefersReducedMotion.current) play();
    });
    return () => {
      task.cancel();
      cancelAnimationFrame(request);
    };
  });
</script>

<button title={moves ? 'Play it again' : 'Show this frame'} onclick={show}>
  <i class="unseen">Show frame {finding.frame}</i>
  {#each sides as side, index (side)}
    <span style:aspect-ratio={shapeOf(index)} style:flex-grow={100 * shapeOf(index)}>
      {#if pictures[index]}<Bitmap bitmap={pictures[index]} sharp={finding.isDetail} />{/if}
      {#if finding.steps}<small>{side}</small>{/if}
    </span>
  {/each}
  {#if moves && seconds === undefined}<b><Play size={14} aria-hidden="true" /></b>{/if}
</button>
{#if task.error}<Notice kind="warning">{task.error}</Notice>{/if}

<style>
  button {
    position: relative;
    display: flex;
    align-items: start;
    gap: 2px;
    max-width: 320px;
  }

  /* Each side has its own shape, which a fix may change, and both have one height. */
  span {
    position: relative;
    flex-basis: 0;
    overflow: hidden;
    border-radius: 4px;
    background: var(--stage);

    &:only-of-type {
      max-width: 50%;
    }
  }

  b {
    position: absolute;
    top: 50%;
    left: 50%;
    display: flex;
    padding: 6px;
    border-radius: 50%;
    background: var(--scrim);
    color: var(--on-scrim);
    translate: -50% -50%;
  }

  small {
    position: absolute;
    bottom: 0;
    left: 0;
    padding: 0 5px;
    border-top-right-radius: 4px;
    background: var(--scrim);
    color: var(--on-scrim);
    font-size: 0.6875rem;
    text-transform: capitalize;
  }
</style>
