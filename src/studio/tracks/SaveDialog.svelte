<!-- @component Asks for a name, then writes one file or several, with progress and Cancel. -->
<script lang="ts">
  import { onDestroy, type Snippet } from 'svelte';
  import { safeName } from '../../platform/file-names.ts';
  import type { Destination } from '../services/mux.ts';
  import { type Saved, saveFile, saveFolder } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import { countOf, formatDuration } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';

  interface Outcome {
    names: string[];
    warnings: string[];
  }

  interface Props {
    title: string;
    action: string;
    suggestion: string;
    several: boolean;
    write(
      name: string,
      destination: Destination,
      signal: AbortSignal,
      progress: (fraction: number) => void,
    ): Promise<Outcome>;
    onclose: () => void;
    children: Snippet;
  }

  const { title, action, suggestion, several, write, onclose, children }: Props = $props();
  const SHOWN_WARNINGS = 5;
  /** Until this much is done, the speed says little. */
  const SETTLED = 0.03;

  const task = new Task();
  let name = $derived(suggestion);
  let fraction = $state<number>();
  let secondsLeft = $state<number>();
  let saved = $state.raw<Saved<Outcome>>();

  async function start() {
    const chosen = safeName(name, suggestion);
    fraction = secondsLeft = undefined;
    saved = await task.run((signal) => {
      function run(destination: Destination) {
        const begun = performance.now();
        return write(chosen, destination, signal, (done) => {
          fraction = done;
          if (done > SETTLED) secondsLeft = ((performance.now() - begun) / 1000) * (1 / done - 1);
        });
      }
      return several ? saveFolder(run) : saveFile(chosen, run);
    });
  }

  onDestroy(() => task.cancel());
</script>

<Dialog {title} locked={task.running} {onclose}>
  {@render children()}
  {#if saved}
    {@const { names, warnings } = saved.result}
    <Notice kind="success">
      {saved.downloaded ? 'Downloaded' : 'Saved'}
      {several ? countOf(names.length, 'file') : saved.name}{several && !saved.downloaded ? ` in ${saved.name}` : ''}.
    </Notice>
    {#each warnings.slice(0, SHOWN_WARNINGS) as warning (warning)}<Notice kind="warning">{warning}</Notice>{/each}
    {#if warnings.length > SHOWN_WARNINGS}<p class="hint">
        And {countOf(warnings.length - SHOWN_WARNINGS, 'more warning')}.
      </p>{/if}
  {:else if task.running}
    <Progress label={title} {fraction} />
    <p class="hint">{secondsLeft === undefined ? 'Starting' : `${formatDuration(secondsLeft)} left`}</p>
  {:else}
    <label class="row">
      <span class="soft">File name</span><input class="grow" spellcheck="false" bind:value={name} />
    </label>
  {/if}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#snippet footer()}
    {#if saved}
      <Button kind="primary" takesFocus onclick={onclose}>Done</Button>
    {:else if task.running}
      <Button takesFocus onclick={() => task.cancel()}>Cancel</Button>
    {:else}
      <Button kind="primary" data-autofocus takesFocus={task.error !== undefined} onclick={start}>{action}</Button>
    {/if}
  {/snippet}
</Dialog>
