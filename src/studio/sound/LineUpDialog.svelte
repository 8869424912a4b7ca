<!-- @component Finds the delay and the stretch that fit a dub to another track, and gives them to its subtitles too. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { FoundAlignment } from '../../project/line-up.ts';
  import { service } from '../state/engine.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { setRows, trackRows } from '../tracks/edit-tracks.ts';
  import { type Row, withSettings } from '../tracks/rows.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Facts from '../ui/Facts.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import Select from '../ui/Select.svelte';
  import { entryOf, listening, soundLabel } from './listening.svelte.ts';

  const { row, onclose }: { row: Row; onclose: () => void } = $props();
  const id = $props.id();

  const task = new Task();
  let picked = $state<string>();
  let found = $state.raw<FoundAlignment>();
  let progress = $state(0);
  /** The user's own ticks, by the rows' keys. */
  const ticks = $state<Record<string, boolean>>({});

  const others = $derived(listening.rows.filter(({ track }) => track !== row.track));
  const original = $derived(
    others.find(({ key }) => key === picked) ?? others.find(({ isMain }) => isMain) ?? others[0],
  );
  const question = $derived(JSON.stringify({ original: entryOf(original).from, dub: entryOf(row).from }));
  const subtitles = $derived(trackRows().filter(({ kept, track }) => kept && track.type === 'subtitles'));
  const follows = (each: Row) => ticks[each.key] ?? (!row.isMain && each.input.name === row.input.name);

  $effect(() => {
    const selectors = JSON.parse(question);
    [found, progress] = [undefined, 0];
    const onProgress = (fraction: number) => void (progress = fraction);
    const find = () => task.run((signal) => service('sound').lineUp(project.draft, selectors, signal, onProgress));
    untrack(() => void find().then((result) => result && (found = result)));
    return () => task.cancel();
  });

  function apply(alignment: FoundAlignment) {
    // The original may have been moved itself, and the dub goes where that is heard.
    const { delay: moved = 0, stretch: stretched = 1 } = original.settings;
    const [delay, stretch] = [Math.round(alignment.delay * stretched + moved), alignment.stretch * stretched];
    const timing = { delay: delay || undefined, stretch: stretch === 1 ? undefined : stretch };
    const keys = [row, ...subtitles.filter(follows)].map(({ key }) => key);
    setRows(trackRows().map((each) => (keys.includes(each.key) ? withSettings(each, timing) : each)));
    onclose();
  }

  function speedWords(stretch: number): string {
    if (stretch === 1) return 'The same';
    return `${(100 * Math.abs(1 / stretch - 1)).toPrecision(3)}% ${stretch > 1 ? 'slower' : 'faster'}`;
  }
</script>

<Dialog title="Line up" width={440} {onclose}>
  <div class="stack">
    <p class="soft">Compares the music and effects of two tracks, so they may be in different languages.</p>
    <label for={id}>Line up with</label>
    <Select
      {id}
      options={others.map((each) => ({ value: each.key, label: soundLabel(each) }))}
      bind:value={() => original.key, (key) => (picked = key)}
    />
    {#if task.error}
      <Notice kind="error">{task.error}</Notice>
    {:else if found}
      <Facts facts={{ Delay: `${found.delay} ms`, Speed: speedWords(found.stretch) }} />
      {#if found.sure}<p role="status">{found.summary}</p>{:else}<Notice kind="warning">{found.summary}</Notice>{/if}
      {#if subtitles.length > 0}<p class="soft">Subtitles that are timed like this track can move with it:</p>{/if}
      {#each subtitles as each (each.key)}
        <Check label={soundLabel(each)} checked={follows(each)} onchange={(on) => (ticks[each.key] = on)} />
      {/each}
    {:else}
      <Progress label="Comparing the tracks" fraction={progress} />
    {/if}
  </div>
  {#snippet footer()}
    <Button onclick={onclose}>Cancel</Button>
    <Button kind="primary" disabled={!found} onclick={() => found && apply(found)}>Apply</Button>
  {/snippet}
</Dialog>
