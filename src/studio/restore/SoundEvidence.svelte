<!-- @component Plays the seconds in which a finding is heard, before its fix and after. -->
<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import Square from '@lucide/svelte/icons/square';
  import { onDestroy } from 'svelte';
  import type { Excerpt, FindingSummary } from '../services/findings.ts';
  import { service } from '../state/engine.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import { equalGains } from './equal-loudness.ts';

  const { finding }: { finding: FindingSummary } = $props();
  const task = new Task();
  let excerpts: Excerpt[] | undefined;
  let playing = $state.raw<{ side: number; context: AudioContext }>();

  const sides = $derived(finding.steps ? ['Before', 'After'] : ['Play']);

  function stop() {
    task.cancel();
    void playing?.context.close();
    playing = undefined;
  }

  async function play(side: number) {
    stop();
    // It is made during the click, or the browser would keep it silent.
    const { context } = (playing = { side, context: new AudioContext() });
    const end = () => playing?.context === context && stop();
    const heard = excerpts ?? (await task.run((signal) => service('findings').excerpts(finding.id, signal)));
    if (!heard || playing?.context !== context) return end();
    excerpts = heard;
    const { channels, sampleRate } = heard[side];
    const buffer = context.createBuffer(channels.length, channels[0].length, sampleRate);
    channels.forEach((samples, channel) => buffer.copyToChannel(samples, channel));
    // Where the level is the fault, it is what there is to hear.
    const gain = finding.kind === 'quiet' ? 1 : equalGains(heard)[side];
    const node = new AudioBufferSourceNode(context, { buffer });
    node.connect(new GainNode(context, { gain })).connect(context.destination);
    node.onended = end;
    node.start();
  }

  onDestroy(stop);
</script>

<div>
  {#each sides as name, side (name)}
    {@const isOn = playing?.side === side}
    <Button icon={isOn ? Square : Play} aria-pressed={isOn} onclick={() => (isOn ? stop() : play(side))}>{name}</Button>
  {/each}
</div>
{#if task.running}<Progress label="Preparing the sound" />{/if}
{#if task.error}<Notice kind="warning">{task.error}</Notice>{/if}

<style>
  div {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-1);
  }
</style>
