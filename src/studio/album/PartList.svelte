<!-- @component The parts that a split makes of the video, each with a title and a date to type. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { untrack } from 'svelte';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import type { Recipe } from '../../project/schema.ts';
  import { briefClock, SECOND } from '../../sidecars/clock.ts';
  import type { AlbumPart } from '../services/album.ts';
  import { service } from '../state/engine.ts';
  import { type Gesture, project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { shotDate } from './date-syntax.ts';
  import Poster from './Poster.svelte';

  type Typed = NonNullable<Recipe['events']>[number];

  const { split }: { split: Recipe['split'] } = $props();

  const task = new Task();
  let parts = $state.raw<readonly AlbumPart[]>([]);
  let progress = $state<number>();

  const events = $derived(project.recipe.events ?? []);
  const typedAt = (frame: number) => events.find((event) => event.frame === frame);
  const othersThan = (frame: number) => events.filter((event) => event.frame !== frame);

  function type(frame: number, changes: Partial<Typed>, gesture: Gesture) {
    const event = { ...typedAt(frame), ...changes, frame };
    project.edit({ events: [...othersThan(frame), event].sort((a, b) => a.frame - b.frame) }, gesture);
  }

  async function list(signal: AbortSignal) {
    const found = await service('album').parts(project.draft, split, signal, (fraction) => void (progress = fraction));
    if (!signal.aborted) [parts, progress] = [found, undefined];
  }

  $effect(() => {
    void [project.draft, split];
    untrack(() => void task.run(list));
    return () => task.cancel();
  });
</script>

{#if task.error}
  <Notice kind="error">{task.error}</Notice>
{:else if task.running && progress !== undefined && progress < 1}
  <p class="hint">Looking for blank stretches…</p>
  <Progress label="Looking for blank stretches" fraction={progress} />
{:else}
  <ol class="stack" aria-label="Parts" aria-busy={task.running}>
    {#each parts as { frame, poster, seconds, title, date }, index (`${index}:${frame}`)}
      {@const typed = typedAt(frame)}
      <li>
        <Poster {frame} shows={poster} label="Go to part {index + 1}">
          {briefClock(seconds * SECOND)}
        </Poster>
        <div class="fields">
          <ValueField
            bare
            label="Title of part {index + 1}"
            placeholder={title ?? 'Title'}
            maxlength={200}
            syntax={anyText}
            value={typed?.title}
            onchange={(to, gesture) => type(frame, { title: to }, gesture)}
          />
          <ValueField
            bare
            lazy
            label="Date of part {index + 1}"
            placeholder={date ? shotDate.format(date) : 'Date, such as July 1998'}
            syntax={shotDate}
            value={typed?.date}
            onchange={(to, gesture) => type(frame, { date: to }, gesture)}
          >
            {#if typed}
              <Button
                icon={X}
                label="Remove what was typed for part {index + 1}"
                onclick={() => project.edit({ events: othersThan(frame) })}
              />
            {/if}
          </ValueField>
        </div>
      </li>
    {/each}
  </ol>
{/if}

<style>
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
  }

  li {
    display: grid;
    grid-template-columns: 72px minmax(0, 1fr);
    align-items: start;
    gap: var(--space-2);
  }

  .fields {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(150px, 1fr));
    align-items: start;
    gap: var(--space-1);
  }
</style>
