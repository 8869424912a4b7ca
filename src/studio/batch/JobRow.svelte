<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import X from '@lucide/svelte/icons/x';
  import type { KnownJob } from '../../batch/identity.ts';
  import { listed } from '../../platform/words.ts';
  import { inScreenWords } from '../export/labels.ts';
  import Button from '../ui/Button.svelte';
  import FileName from '../ui/FileName.svelte';
  import { formatDuration } from '../ui/format.ts';
  import Progress from '../ui/Progress.svelte';
  import TimeLeft from '../ui/TimeLeft.svelte';
  import { draft } from './draft.svelte.ts';
  import { queue } from './queue.svelte.ts';
  import TrackChips from './TrackChips.svelte';

  const MOST_INPUTS = 6;
  const STATES = { done: 'Done', skipped: 'Already there', failed: 'Failed', cancelled: 'Cancelled' };

  const { job, onedit }: { job: KnownJob; onedit: () => void } = $props();
  const edit = $derived(draft.editOf(job));
  const inspection = $derived(draft.inspections.get(job.key));
  const outcome = $derived(queue.outcomeOf(job));
  const outdated = $derived(queue.outdatedBy(job));
  const current = $derived(queue.current?.job.key === job.key ? queue.current : undefined);
  const error = $derived(outcome?.error ?? job.problem);
  const warnings = $derived(
    (outcome?.outputs.length ? outcome.warnings : [...job.warnings, ...(inspection?.warnings ?? [])]).filter(
      (warning) => warning !== error,
    ),
  );
  const notes = $derived.by(() => {
    if (outdated.length === 0 || current || !draft.setup?.destination) return outcome?.notes ?? [];
    // A name may have got a number, as another video's file had it.
    const names = [outdated[0], outdated[0].replace(/ \(\d+\)(\.\w+)$/, '$1')];
    const isRenamed = !job.crc && outdated.length === 1 && !names.includes(job.output);
    return [isRenamed ? `The earlier file stays as ${outdated[0]}.` : 'The earlier file will be replaced.'];
  });
  const name = $derived(outcome?.outputs.length ? listed(outcome.outputs) : job.output);
</script>

<tbody class={{ skipped: edit.skipped }}>
  <tr class="job">
    <td>
      <input
        type="checkbox"
        aria-label="Make {job.output}"
        checked={!edit.skipped}
        disabled={current !== undefined}
        onchange={() => draft.edit({ [job.key]: { ...edit, skipped: !edit.skipped } })}
      />
    </td>
    <td>
      <p class="output">{name}</p>
      {#if job.about}<p class="hint">{job.about}</p>{/if}
      {#each job.inputs.slice(0, MOST_INPUTS) as input (input)}<p class="hint"><FileName name={input} /></p>{/each}
      {#if job.inputs.length > MOST_INPUTS}<p class="hint">and {job.inputs.length - MOST_INPUTS} more</p>{/if}
    </td>
    <td>
      <TrackChips {job} {inspection} />
    </td>
    <td>
      {#if current}
        {@const { activity = 'Starting', fraction, speed, secondsLeft } = current.progress ?? {}}
        <p>{activity}…</p>
        <Progress label={job.output} {fraction} />
        {#if speed && secondsLeft}
          <p class="hint">{speed.toFixed(0)} fps, {formatDuration(secondsLeft)} left</p>
        {:else if fraction}
          <TimeLeft {fraction} />
        {/if}
      {:else if edit.skipped}
        Left out
      {:else if outcome}
        <span class={outcome.state === 'skipped' ? 'soft' : outcome.state}>{STATES[outcome.state]}</span>
      {:else if outdated.length > 0 && !job.problem}
        <span class="warning">Changed</span>
      {:else}
        <span class={job.problem ? 'failed' : 'soft'}>{job.problem ? 'Cannot run' : 'Waiting'}</span>
      {/if}
    </td>
    <td>
      <div class="actions">
        {#if current}
          <Button icon={X} label="Cancel {job.output}" onclick={({ detail }) => detail < 2 && current.cancel()} />
        {:else}
          {#if outcome?.state === 'failed' || outcome?.state === 'cancelled'}
            <Button icon={RotateCcw} label="Retry {job.output}" onclick={() => queue.retry([job])} />
          {:else if !edit.skipped && (outcome ?? outdated.length > 0)}
            <Button
              icon={RotateCcw}
              label="Make {job.output} again"
              disabled={queue.task.running}
              onclick={() => queue.redo(job)}
            />
          {/if}
          <Button icon={Pencil} label="Edit {job.output}" disabled={queue.task.running} onclick={onedit} />
        {/if}
      </div>
    </td>
  </tr>
  {#if !edit.skipped && (error ?? warnings.length + notes.length > 0)}
    <tr class="remarks">
      <td></td>
      <td colspan="4">
        {#if error}<p class="failed">{inScreenWords(error)}</p>{/if}
        {#each warnings as warning, index (index)}<p class="warning">{warning}</p>{/each}
        {#each notes as note, index (index)}<p class="soft">{note}</p>{/each}
      </td>
    </tr>
  {/if}
</tbody>

<style>
  .job td {
    padding: var(--space-2) var(--space-1);
    border-top: 1px solid var(--line);
    vertical-align: top;
  }

  .remarks td {
    padding: 0 var(--space-1) var(--space-2);
    font-size: var(--text-small);
  }

  input {
    display: block;
    margin-top: 2px;
  }

  .output,
  .done {
    font-weight: 500;
  }

  .skipped {
    color: var(--text-soft);

    .output {
      text-decoration: line-through;
    }
  }

  .actions {
    display: flex;
    justify-content: end;
    margin-block: calc(-1 * var(--space-1));
  }

  .done {
    color: var(--accent);
  }

  .failed {
    color: var(--danger);
  }

  .warning,
  .cancelled {
    color: var(--warning);
  }
</style>
