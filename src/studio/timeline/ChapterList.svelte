<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { flushSync, type Snippet } from 'svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Panel from '../ui/Panel.svelte';
  import FrameBox from './FrameBox.svelte';
  import FrameLink from './FrameLink.svelte';
  import { addChapter } from './marks.ts';
  import { rangeAt } from './ranges.ts';

  /** With `tools`, it is a full editor: they go below the list, and the frames can be typed. */
  const { tools }: { tools?: Snippet } = $props();
  const own = openVideo().info.chapters.length;
  const keepsOwn = $derived(own > 0 && (project.recipe.keep?.chapters ?? project.chapters.length === 0));
  let list = $state<HTMLElement>();

  function add() {
    const input = (index: number) => list?.children[index]?.querySelector('input');
    const index = flushSync(addChapter);
    input(index)?.focus();
    input(index)?.select();
  }

  function rename(index: number, title: string) {
    project.edit({ chapters: project.chapters.with(index, { ...project.chapters[index], title }) }, `chapter ${index}`);
  }

  function move(index: number, frame: number) {
    const chapters = project.chapters.with(index, { ...project.chapters[index], frame });
    project.edit({ chapters: chapters.sort((a, b) => a.frame - b.frame) });
  }

  /** Hands the keys back to the timeline. */
  function onkeydown(event: KeyboardEvent) {
    if (!event.isComposing && event.key === 'Enter') (event.target as HTMLElement).blur();
  }

  useCommands('Cutting', [{ title: 'Add a chapter', keys: ['C'], run: add }]);
</script>

<Panel title="Chapters">
  {#snippet actions()}<Button icon={Plus} label="Add chapter" onclick={add} />{/snippet}
  {#if keepsOwn}<p class="soft">The export keeps the file's {countOf(own, 'chapter')}.</p>{/if}
  {#if project.chapters.length === 0}
    <p class="soft">Press <kbd>C</kbd> to start one here.</p>
  {:else}
    <ol class="stack" bind:this={list}>
      {#each project.chapters as { frame, title }, index (index)}
        <li>
          <div class="row">
            <input
              class="grow"
              aria-label="Name of chapter {index + 1}"
              maxlength="1000"
              bind:value={() => title ?? '', (text) => rename(index, text)}
              {onkeydown}
            />
            {#if tools}
              <FrameBox label="Frame of chapter {index + 1}" {frame} onchange={(to) => move(index, to)} />
            {:else}
              <FrameLink {frame} />
            {/if}
            <Button
              icon={X}
              label="Remove chapter {index + 1}"
              onclick={() => project.edit({ chapters: project.chapters.toSpliced(index, 1) })}
            />
          </div>
          {#if project.trims.length > 0 && rangeAt(project.trims, frame) < 0}<p class="hint">
              It starts on a frame that is cut.
            </p>{/if}
        </li>
      {/each}
    </ol>
  {/if}
  {@render tools?.()}
</Panel>

<style>
  ol {
    gap: var(--space-1);
  }

  .row {
    position: relative;
    gap: 2px;
    margin-right: -6px;
  }

  .hint {
    color: var(--warning);
  }
</style>
