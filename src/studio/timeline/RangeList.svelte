<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { formatTime } from '../ui/format.ts';
  import Panel from '../ui/Panel.svelte';
  import VirtualList from '../ui/VirtualList.svelte';
  import FrameLink from './FrameLink.svelte';
  import { kept } from './kept.svelte.ts';
  import OnlyRange from './OnlyRange.svelte';
  import { rangeAt } from './ranges.ts';

  const lengthOf = (first: number, last: number) => formatTime(timeOf(last + 1) - timeOf(first)).replace(/^00:/, '');
  const current = $derived(rangeAt(project.trims, playhead.frame));
</script>

<Panel title="Kept ranges">
  {#if project.trims.length === 0}
    <p class="soft">All of it. Press <kbd>I</kbd> and <kbd>O</kbd> to keep only parts.</p>
  {:else}
    <VirtualList items={project.trims} heightOf={() => 28} {current}>
      {#snippet row([first, last], index)}
        <div class={['row', { current: index === current }]}>
          <FrameLink frame={first} />–<FrameLink frame={last} />
          <span class="hint grow one-line">{lengthOf(first, last)}</span>
          <Button icon={X} label="Remove range {index + 1}" onclick={() => kept.remove(index)} />
        </div>
      {/snippet}
    </VirtualList>
    <OnlyRange />
  {/if}
</Panel>

<style>
  .row {
    gap: 2px;
    padding-left: 2px;
    box-shadow: inset 2px 0 var(--line-strong);
  }

  .current {
    box-shadow: inset 2px 0 var(--accent);
  }

  span {
    text-align: end;
  }
</style>
