<!-- @component Playback, stepping and the position, with their keys. -->
<script lang="ts">
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import ChevronsRight from '@lucide/svelte/icons/chevrons-right';
  import StepBack from '@lucide/svelte/icons/step-back';
  import StepForward from '@lucide/svelte/icons/step-forward';
  import Volume2 from '@lucide/svelte/icons/volume-2';
  import VolumeX from '@lucide/svelte/icons/volume-x';
  import type { Snippet } from 'svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { service } from '../state/engine.ts';
  import { frameAtTime, playhead, timeOf } from '../state/playhead.svelte.ts';
  import { hasSound, openVideo, project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { formatTime } from '../ui/format.ts';
  import { clock, frameIn, number } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import { landmarks } from './landmarks.svelte.ts';
  import { seekMark } from './marks.ts';
  import { playback } from './playback.svelte.ts';

  /** The children go at the far end of the bar. */
  const { children }: { children?: Snippet } = $props();
  const id = $props.id();

  const step = (frames: number) => playhead.seek(playhead.frame + frames);
  const skip = (seconds: number) => playhead.seek(frameAtTime(timeOf(playhead.frame) + seconds + 1e-4));

  async function stepResult(direction: number) {
    const { frame, phase } = playhead;
    const moment = await service('viewer').neighbour(view.after, { frame, phase }, direction);
    if (moment) playhead.seek(moment.frame, moment.phase);
    else step(direction);
  }

  // Here a place past the end is only the last frame, and a number with a fraction counts seconds.
  const position = $derived.by(() => {
    const exact = frameIn(openVideo().times);
    function parse(text: string) {
      const time = clock.parse(text);
      return exact.parse(text) ?? number({ whole: true }).parse(text) ?? (time && frameAtTime(time / 1e9 + 5e-4));
    }
    return { ...exact, parse };
  });

  useCommands('Playback', [
    { title: 'Play or pause', keys: ['Space'], run: () => playback.toggle() },
    { title: 'Play backwards, then faster', keys: ['J'], run: () => playback.shuttle(-1) },
    { title: 'Pause', keys: ['K'], run: () => (playhead.speed = 0) },
    { title: 'Play, then faster', keys: ['L'], run: () => playback.shuttle(1) },
    { title: 'Previous frame', keys: ['ArrowLeft'], run: () => step(-1) },
    { title: 'Next frame', keys: ['ArrowRight'], run: () => step(1) },
    { title: 'Previous frame of the result', keys: [','], run: () => stepResult(-1) },
    { title: 'Next frame of the result', keys: ['.'], run: () => stepResult(1) },
    { title: 'Back a second', keys: ['Shift+ArrowLeft'], run: () => skip(-1) },
    { title: 'On a second', keys: ['Shift+ArrowRight'], run: () => skip(1) },
    { title: 'Previous cut, chapter or mark', keys: ['PageUp'], run: () => seekMark(-1) },
    { title: 'Next cut, chapter or mark', keys: ['PageDown'], run: () => seekMark(1) },
    { title: 'First frame', keys: ['Home'], run: () => playhead.seek(0) },
    { title: 'Last frame', keys: ['End'], run: () => playhead.seek(playhead.last) },
    { title: 'Go to a frame or a time', keys: ['G'], run: () => document.getElementById(id)?.focus() },
    { title: 'Mute or unmute', keys: ['M'], enabled: hasSound, run: () => (playback.muted = !playback.muted) },
  ]);
  $effect(() => playback.follow());
</script>

<div class="transport row">
  <Button icon={StepBack} label="Previous frame" onclick={() => step(-1)} />
  <Button
    icon={playhead.speed ? Pause : Play}
    kind="plain"
    label={playhead.speed ? 'Pause' : 'Play'}
    onclick={() => playback.toggle()}
  />
  <Button icon={StepForward} label="Next frame" onclick={() => step(1)} />
  {#if hasSound()}
    <Button
      icon={playback.muted ? VolumeX : Volume2}
      label="Mute"
      aria-pressed={playback.muted}
      onclick={() => (playback.muted = !playback.muted)}
    />
  {/if}
  {#if project.trims.length > 0}
    <Button
      icon={ChevronsRight}
      label="Skip cut parts while playing"
      aria-pressed={playback.skipsCuts}
      onclick={() => (playback.skipsCuts = !playback.skipsCuts)}
    />
  {/if}
  <span class="time">{formatTime(timeOf(playhead.frame))}</span>
  <div class="frame row soft" style:--digits={Math.max(4, String(playhead.last).length)}>
    <ValueField
      {id}
      label="Frame"
      syntax={position}
      value={playhead.frame}
      lazy
      required
      onchange={(frame = playhead.frame) => playhead.seek(frame)}
      onfocus={(event) => event.currentTarget.select()}
      onkeydown={(event) => event.key === 'Enter' && event.currentTarget.blur()}
    />
  </div>
  <span class="note soft grow one-line">
    of {playhead.last}
    {#if playhead.speed !== 0 && playhead.speed !== 1}· {playhead.speed}×{/if}
    {#each landmarks.at(playhead.frame) as { text }, index (index)}<span>&nbsp;· {text}</span>{/each}
    {#if playback.problem}· <span role="status">{playback.problem}</span>{/if}
  </span>
  {@render children?.()}
</div>

<style>
  .transport {
    flex-wrap: wrap;
    gap: 2px;
  }

  .time {
    margin-inline: var(--space-2) var(--space-4);
    font-size: var(--text-large);
    font-weight: 500;
  }

  .frame {
    --label: auto;

    position: relative;

    :global(input) {
      flex: none;
      width: calc(var(--digits) * 1ch + 20px);
      min-height: 24px;
      color: var(--text);
      text-align: end;
    }

    /* An error goes above, where it moves nothing. */
    :global(p) {
      position: absolute;
      bottom: calc(100% + var(--space-1));
      width: max-content;
      max-width: 50vw;
      padding: var(--space-1) var(--space-2);
      border-radius: var(--radius);
      background: var(--danger-wash);
    }
  }

  .note {
    margin-left: var(--space-1);
  }
</style>
