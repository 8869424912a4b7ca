<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { flushSync, type Snippet } from 'svelte';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { lastWhere } from '../../engine/timeline.ts';
  import { MAX_TEXT } from '../../project/limits.ts';
  import { type ChapterMark, moveChapter, removeChapter, renameChapter } from '../state/chapter-marks.ts';
  import { chapters } from '../state/chapters.svelte.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Panel from '../ui/Panel.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import VirtualList from '../ui/VirtualList.svelte';
  import { rangeFinder } from './edits.ts';
  import FrameBox from './FrameBox.svelte';
  import FrameLink from './FrameLink.svelte';

  /** With `tools`, it is a full editor: they go below the list, and the frames can be typed. */
  const { tools }: { tools?: Snippet } = $props();
  const { marks, times } = $derived(chapters);
  const current = $derived(lastWhere(marks.length, (index) => marks[index].frame <= playhead.frame));
  const rangeOf = $derived(rangeFinder(project.trims));
  const notes = $derived(marks.map(noteOn));
  let list = $state<ReturnType<typeof VirtualList<ChapterMark>>>();

  function noteOn(mark: ChapterMark, index: number): { text: string; warns: boolean } | undefined {
    if (mark.frame > playhead.last) return { text: 'It starts after the last frame.', warns: true };
    const range = project.trims.length > 0 ? rangeOf(mark) : 0;
    if (range < 0) return { text: 'It starts on a frame that is cut.', warns: true };
    const isRepeated = mark.showing ?? (marks[index + 1]?.frame === mark.frame && marks[index + 1].showing);
    return isRepeated ? { text: `In range ${range + 1}.`, warns: false } : undefined;
  }

  function add() {
    const place = { frame: playhead.frame };
    flushSync(() => chapters.addAt([place]));
    const name = list?.rowAt(chapters.indexAt(place))?.querySelector('input');
    name?.focus();
    name?.select();
  }

  /** Hands the keys back to the timeline. */
  function onkeydown(event: KeyboardEvent) {
    if (!event.isComposing && event.key === 'Enter') (event.target as HTMLElement).blur();
  }

  useCommands('Cutting', [{ title: 'Add a chapter', keys: ['C'], run: add }]);
</script>

<Panel title="Chapters">
  {#snippet actions()}<Button icon={Plus} label="Add chapter" onclick={add} />{/snippet}
  {#if marks.length === 0}
    <p class="soft">Press <kbd>C</kbd> to start one here.</p>
  {:else}
    <VirtualList
      bind:this={list}
      items={marks}
      heightOf={(_, index) => (notes[index] ? 50 : 32)}
      height={240}
      {current}
    >
      {#snippet row(mark, index)}
        {@const note = notes[index]}
        <div class="row">
          <div class="grow">
            <ValueField
              label="Name of chapter {index + 1}"
              syntax={anyText}
              value={mark.title}
              maxlength={MAX_TEXT}
              bare
              onchange={(title = '', gesture) =>
                chapters.edit((editions) => renameChapter(editions, mark, title), gesture)}
              {onkeydown}
            />
          </div>
          {#if tools}
            <FrameBox
              label="Frame of chapter {index + 1}"
              frame={mark.frame}
              onchange={(to) => chapters.edit((editions) => moveChapter(editions, times, mark, to))}
            />
          {:else}
            <FrameLink frame={mark.frame} />
          {/if}
          <Button
            icon={X}
            label="Remove chapter {index + 1}"
            onclick={() => chapters.edit((editions) => removeChapter(editions, times, mark))}
          />
        </div>
        {#if note}<p class={['hint one-line', { warns: note.warns }]}>{note.text}</p>{/if}
      {/snippet}
    </VirtualList>
  {/if}
  {#if chapters.editions.length > (marks.length > 0 ? 1 : 0)}
    <p class="hint">There are other editions too, which Tracks shows.</p>
  {/if}
  {@render tools?.()}
</Panel>

<style>
  .row {
    position: relative;
    gap: 2px;
  }

  .warns {
    color: var(--warning);
  }
</style>
