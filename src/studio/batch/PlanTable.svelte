<script lang="ts">
  import { untrack } from 'svelte';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import { draft } from './draft.svelte.ts';
  import JobDialog from './JobDialog.svelte';
  import JobRow from './JobRow.svelte';
  import { queue } from './queue.svelte.ts';

  const PAGE = 100;

  const looking = new Task();
  let limit = $state(PAGE);
  let editedKey = $state<string>();
  const edited = $derived(draft.jobs.find(({ key }) => key === editedKey));
  const allChosen = $derived(draft.chosenJobs.length === draft.jobs.length);

  $effect(() => {
    const shown = draft.plan?.jobs.slice(0, limit) ?? [];
    untrack(() => void looking.run((signal) => draft.inspect(shown, signal)));
    return () => looking.cancel();
  });

  function toggleAll() {
    const skipped = allChosen;
    draft.edit(Object.fromEntries(draft.jobs.map((job) => [job.key, { ...draft.editOf(job), skipped }])));
  }
</script>

{#if looking.error}<Notice kind="error">{looking.error}</Notice>{/if}
<table aria-label="Plan" aria-busy={draft.task.running || looking.running}>
  <thead>
    <tr>
      <th class="control">
        <span class="unseen">Make</span>
        <input
          type="checkbox"
          aria-label="Make all"
          checked={allChosen}
          indeterminate={!allChosen && draft.chosenJobs.length > 0}
          disabled={queue.task.running}
          onchange={toggleAll}
        />
      </th>
      <th>Output and inputs</th>
      <th class="tracks">Tracks</th>
      <th class="state">State</th>
      <th class="actions"><span class="unseen">Actions</span></th>
    </tr>
  </thead>
  {#each draft.jobs.slice(0, limit) as job (job.key)}
    <JobRow {job} onedit={() => (editedKey = job.key)} />
  {/each}
</table>
{#if draft.jobs.length > limit}
  <div class="row">
    <Button onclick={() => (limit += PAGE)}>Show more</Button>
    <span class="hint">{(draft.jobs.length - limit).toLocaleString('en-GB')} more are planned.</span>
  </div>
{/if}

{#if edited}<JobDialog job={edited} onclose={() => (editedKey = undefined)} />{/if}

<style>
  table {
    width: 100%;
    border-spacing: 0;
    table-layout: fixed;
  }

  th {
    padding: 0 var(--space-1) 6px;
    color: var(--text-soft);
    font-size: var(--text-small);
    font-weight: 500;
    text-align: left;
  }

  input {
    display: block;
  }

  .control {
    width: 30px;
  }

  .tracks {
    width: 34%;
  }

  .state {
    width: 130px;
  }

  .actions {
    width: 68px;
  }
</style>
