<!-- @component The kept ranges in the order that they will play, and where a copy would cut instead. -->
<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import Contrast from '@lucide/svelte/icons/contrast';
  import CopyPlus from '@lucide/svelte/icons/copy-plus';
  import X from '@lucide/svelte/icons/x';
  import type { SmartSummary } from '../services/cut.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { inverted, moved, withEnd } from '../timeline/edits.ts';
  import FrameBox from '../timeline/FrameBox.svelte';
  import { kept } from '../timeline/kept.svelte.ts';
  import OnlyRange from '../timeline/OnlyRange.svelte';
  import { type Range, rangeAt } from '../timeline/ranges.ts';
  import Button from '../ui/Button.svelte';
  import { countOf, formatTime } from '../ui/format.ts';
  import Panel from '../ui/Panel.svelte';
  import VirtualList from '../ui/VirtualList.svelte';
  import CopyChoice from './CopyChoice.svelte';

  /** `snapped` is given when the video is to be copied. */
  const { snapped, smart }: { snapped?: readonly Range[]; smart?: SmartSummary } = $props();

  const { trims } = $derived(project);
  const current = $derived(rangeAt(trims, playhead.frame));
  const copies = $derived(project.recipe.video?.codec === 'copy');
  const exported = $derived(copies && snapped?.length === trims.length ? snapped : trims);
  const frames = $derived(exported.reduce((sum, [first, last]) => sum + last + 1 - first, 0));
  const seconds = $derived(exported.reduce((sum, [first, last]) => sum + timeOf(last + 1) - timeOf(first), 0));

  /** What a copy keeps of a range, if that is more than the range. */
  function grown(index: number): Range | undefined {
    const copied = snapped?.at(index);
    return copied?.some((frame, end) => frame !== trims[index][end]) ? copied : undefined;
  }

  const set = (ranges: Range[]) => kept.set(ranges);
  const canMove = (index: number, step: number) => index >= 0 && trims[index + step] !== undefined;
  const move = (index: number, step: number) => set(moved(trims, index, index + step));
  const invert = () => set(inverted(trims, playhead.last));
  const repeat = () => set(trims.toSpliced(current + 1, 0, [...trims[current]]));
  const inRange = () => current >= 0;

  useCommands('Cutting', [
    {
      title: 'Remove this range',
      keys: ['Delete', 'Backspace'],
      enabled: inRange,
      run: () => kept.remove(current),
    },
    {
      title: 'Play this range earlier',
      keys: ['Alt+ArrowUp'],
      enabled: () => canMove(current, -1),
      run: () => move(current, -1),
    },
    {
      title: 'Play this range later',
      keys: ['Alt+ArrowDown'],
      enabled: () => canMove(current, 1),
      run: () => move(current, 1),
    },
    { title: 'Repeat this range', enabled: inRange, run: repeat },
    { title: 'Swap what is kept and what is cut', keys: ['X'], enabled: () => trims.length > 0, run: invert },
  ]);
</script>

<Panel title="Kept ranges">
  {#snippet actions()}
    <Button icon={CopyPlus} label="Repeat this range" disabled={current < 0} onclick={repeat} />
    <Button icon={Contrast} label="Swap what is kept and what is cut" disabled={trims.length === 0} onclick={invert} />
  {/snippet}
  {#if trims.length === 0}
    <p class="soft">
      All of it. Press <kbd>I</kbd> and <kbd>O</kbd> to keep a part, or <kbd>S</kbd> to split here and
      <kbd>Delete</kbd> to remove a piece.
    </p>
  {:else}
    <VirtualList items={trims} heightOf={(_, index) => (grown(index) ? 50 : 32)} height={208} {current}>
      {#snippet row(range, index)}
        {@const number = index + 1}
        {@const copied = grown(index)}
        <div class="row">
          <span class={['number', { current: index === current }]}>{number}</span>
          {#each ['First', 'Last'] as name, end (name)}
            <FrameBox
              label="{name} frame of range {number}"
              frame={range[end]}
              onchange={(frame) => set(trims.with(index, withEnd(range, end, frame)))}
            />
          {/each}
          <span class="grow"></span>
          <Button
            icon={ArrowUp}
            label="Play range {number} earlier"
            disabled={!canMove(index, -1)}
            onclick={() => move(index, -1)}
          />
          <Button
            icon={ArrowDown}
            label="Play range {number} later"
            disabled={!canMove(index, 1)}
            onclick={() => move(index, 1)}
          />
          <Button icon={X} label="Remove range {number}" onclick={() => kept.remove(index)} />
        </div>
        {#if copied}<p class="hint snap one-line">
            A copy keeps {copied.join(' to ')}.
          </p>{/if}
      {/snippet}
    </VirtualList>
    <OnlyRange />
    <p class="hint">{countOf(frames, 'frame')}, {formatTime(seconds)}</p>
  {/if}
  {#if trims.length > 0 || project.steps.some(({ ranges }) => ranges)}<CopyChoice {smart} />{/if}
</Panel>

<style>
  div.row {
    position: relative;
    gap: 2px;
  }

  .number {
    flex: none;
    min-width: 20px;
    margin-right: var(--space-1);
    border-radius: 4px;
    background: var(--hover);
    font-size: var(--text-small);
    font-weight: 600;
    line-height: 20px;
    text-align: center;
  }

  .current {
    background: var(--accent);
    color: var(--on-accent);
  }

  .snap {
    padding-left: 26px;
    color: var(--warning);
  }
</style>
