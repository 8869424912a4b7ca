<!-- @component Which frames of the source a step applies to: all, or ranges that are marked or taken from scenes. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { onDestroy } from 'svelte';
  import { MAX_RANGES } from '../../project/limits.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { withEnd } from '../timeline/edits.ts';
  import FrameBox from '../timeline/FrameBox.svelte';
  import { markIn, markOut, type Range, rangeAt } from '../timeline/ranges.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import VirtualList from '../ui/VirtualList.svelte';
  import { useChain } from './chain.ts';
  import { rangesOf } from './edit-steps.ts';

  const { step }: { step: number } = $props();
  const chain = useChain();
  const task = new Task();

  const SCOPES = [
    { value: false, label: 'All' },
    { value: true, label: 'Ranges' },
  ];

  const limited = $derived(chain.steps[step]?.ranges !== undefined);
  const ranges = $derived(rangesOf(chain.steps[step]));

  const set = (to: Range[] | undefined) => (to?.length ?? 0) <= MAX_RANGES && chain.change(step, { ranges: to });
  const start = () => set(markIn(ranges, playhead.frame, playhead.last));
  const end = () => set(markOut(ranges, playhead.frame));

  async function addScene() {
    const scene = await task.run((signal) => service('cut').sceneAt(playhead.frame, signal));
    if (!scene) return;
    const others = ranges.filter(([first, last]) => first < scene[0] || last > scene[1]);
    set([...others, scene].sort(([a], [b]) => a - b));
  }

  useCommands('Steps', [
    { title: 'Apply the open step from here', keys: ['Shift+I'], run: start },
    { title: 'Apply the open step up to here', keys: ['Shift+O'], run: end },
    { title: 'Apply the open step to this scene', keys: ['Shift+S'], run: addScene },
  ]);
  onDestroy(() => task.cancel());
</script>

<div class="row">
  <span class={['grow', { soft: !limited }]}>Frames</span>
  <Segmented
    label="Frames that it applies to"
    options={SCOPES}
    bind:value={() => limited, (on) => set(on ? [] : undefined)}
  />
</div>
{#if limited}
  <div class="marks">
    <Button title="Start a range at this frame (Shift+I)" onclick={start}>From here</Button>
    <Button title="End a range at this frame (Shift+O)" onclick={end}>To here</Button>
    {#if task.running}
      <Button title="Stop looking for the ends of this scene" onclick={() => task.cancel()}>Stop</Button>
    {:else}
      <Button title="Add the scene that this frame is in (Shift+S)" onclick={addScene}>This scene</Button>
    {/if}
  </div>
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#if ranges.length > 0}
    <VirtualList items={ranges} heightOf={() => 32} current={rangeAt(ranges, playhead.frame)} height={160}>
      {#snippet row(range, index)}
        <div class="range row">
          {#each ['First', 'Last'] as name, side (name)}
            {#if side > 0}–{/if}
            <FrameBox
              label="{name} frame of the step's range {index + 1}"
              frame={range[side]}
              onchange={(frame) => set(ranges.with(index, withEnd(range, side, frame)))}
            />
          {/each}
          <span class="grow"></span>
          <Button
            icon={X}
            label="Remove the step's range {index + 1}"
            onclick={() => set(ranges.toSpliced(index, 1))}
          />
        </div>
      {/snippet}
    </VirtualList>
  {/if}
{/if}

<style>
  .marks {
    display: flex;
    gap: var(--space-1);

    > :global(button) {
      flex: auto;
      padding-inline: 0;
    }
  }

  .range {
    position: relative;
    gap: var(--space-1);
  }
</style>
