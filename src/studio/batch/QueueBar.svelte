<script lang="ts">
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import ScrollText from '@lucide/svelte/icons/scroll-text';
  import { summaryOf } from '../../batch/queue.ts';
  import { download } from '../state/saving.ts';
  import Button from '../ui/Button.svelte';
  import Code from '../ui/Code.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import { countOf } from '../ui/format.ts';
  import Progress from '../ui/Progress.svelte';
  import { draft } from './draft.svelte.ts';
  import { queue } from './queue.svelte.ts';

  let showsLog = $state(false);
  const running = $derived(queue.task.running);
  const total = $derived(draft.chosenJobs.length);
  const isOver = $derived(!running && total > 0 && queue.waiting.length === 0);
  const isUnderWay = $derived(
    queue.outcomes.length > 0 && queue.waiting.some((job) => queue.outdatedBy(job).length === 0),
  );
  const fraction = $derived.by(() => {
    const { activity = '', fraction: part = 0 } = queue.current?.progress ?? {};
    return (queue.outcomes.length + (/Copying|Encoding/.test(activity) ? part : 0)) / Math.max(total, 1);
  });
  const log = $derived(`${draft.progress.log.join('\n')}\n`);

  const status = $derived.by(() => {
    if (running) return `Making ${Math.min(queue.outcomes.length + 1, total)} of ${total}`;
    if (total === 0) return draft.task.running ? 'Looking at the folder…' : 'Nothing to make';
    if (queue.waiting.length === 0) return `Finished: ${summaryOf(queue.outcomes)}`;
    if (queue.outcomes.length > 0) return `${summaryOf(queue.outcomes)}, ${queue.waiting.length} waiting`;
    const faulty = draft.chosenJobs.filter(({ problem }) => problem).length;
    return `${countOf(total, 'file')} to make${faulty > 0 ? `, ${faulty} with a problem` : ''}`;
  });

  function press({ detail }: MouseEvent) {
    // The second half of a double click lands on the opposite button.
    if (detail > 1) return;
    if (running) queue.pause();
    else void (isOver ? queue.retry(draft.chosenJobs) : queue.start());
  }
</script>

<strong role="status">{status}</strong>
<div class="grow">
  {#if running}<Progress label="The whole batch" {fraction} />{/if}
</div>
{#if running}<span class="hint">{Math.floor(100 * fraction)}%</span>{/if}
{#if draft.progress.log.length > 0}<Button icon={ScrollText} onclick={() => (showsLog = true)}>Log</Button>{/if}
{#if running}
  <Button onclick={({ detail }) => detail < 2 && queue.cancel()}>Cancel</Button>
{:else if queue.unfinished.length > 0}
  <Button icon={RotateCcw} onclick={({ detail }) => detail < 2 && queue.retry(queue.unfinished)}>
    Retry {queue.unfinished.length}
  </Button>
{/if}
<!-- One button for all, so that the focus stays on it. -->
<Button
  kind={isOver ? 'plain' : 'primary'}
  icon={running ? Pause : Play}
  disabled={!running && total === 0}
  onclick={press}
>
  {running ? 'Pause' : isOver ? 'Run again' : isUnderWay ? 'Resume' : 'Start'}
</Button>

{#if showsLog}
  <Dialog title="Log" width={820} onclose={() => (showsLog = false)}>
    <Code label="Log" text={log} rows={18} />
    {#snippet footer()}
      <Button onclick={() => download('reweave-batch.log', new Blob([log]))}>Save the log</Button>
    {/snippet}
  </Dialog>
{/if}
