<script lang="ts">
  import { type Edit, editedTracks, type TrackEdit, withTrackEdit, withTrackToggled } from '../../batch/edits.ts';
  import type { PlannedJob } from '../../batch/plan.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { nameOf } from '../../platform/folders.ts';
  import { spokenLanguage } from '../ui/languages.ts';
  import { KIND_NAMES } from '../tracks/words.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { draft } from './draft.svelte.ts';
  import { queue } from './queue.svelte.ts';

  const { job, onclose }: { job: PlannedJob; onclose: () => void } = $props();
  const edit = $derived(draft.editOf(job));
  const tracks = $derived(editedTracks(draft.inspections.get(job.key)?.tracks ?? [], edit));
  const editable = $derived(tracks.filter(({ at }) => at));

  function set(changed: Edit | undefined) {
    draft.edit({ [job.key]: changed });
    void queue.reset([job]);
  }
</script>

<Dialog title="Edit {nameOf(job.output)}" width={760} {onclose}>
  <ValueField label="Output" syntax={anyText} value={job.output} onchange={(output) => set({ ...edit, output })} />
  {#if !job.copy}
    <ValueField
      label="Title"
      placeholder="As in the source"
      syntax={anyText}
      value={job.mux.title}
      onchange={(title) => set({ ...edit, title })}
    />
  {/if}
  {#if editable.length > 0}
    <table aria-label="Tracks">
      <thead>
        <tr>
          <th class="box">Keep</th>
          <th>Track</th>
          <th class="language">Language</th>
          <th>Name</th>
          <th class="box">Default</th>
          <th class="box">Forced</th>
        </tr>
      </thead>
      <tbody>
        {#each editable as track, index (index)}
          {@const called = `track ${index + 1}`}
          {@const from = job.mux.inputs[track.at?.[0] ?? 0].file}
          {@const change = (values: TrackEdit) => set(withTrackEdit(edit, track, values))}
          <tr>
            <td>
              <input
                type="checkbox"
                aria-label="Keep {called}"
                checked={!track.dropped}
                onchange={() => set(withTrackToggled(edit, tracks, track))}
              />
            </td>
            <td>
              <p class="one-line">{KIND_NAMES[track.type]}, {track.codec}</p>
              <p class="hint one-line" title={from}>{nameOf(from)}</p>
            </td>
            <td>
              <ValueField
                bare
                label="Language of {called}"
                syntax={spokenLanguage}
                value={track.language}
                onchange={(language = 'und') => change({ language })}
              />
            </td>
            <td>
              <ValueField
                bare
                label="Name of {called}"
                syntax={anyText}
                value={track.name}
                onchange={(name = '') => change({ name })}
              />
            </td>
            <td>
              <input
                type="checkbox"
                aria-label="Make {called} default"
                checked={track.default}
                onchange={() => change({ default: !track.default })}
              />
            </td>
            <td>
              <input
                type="checkbox"
                aria-label="Make {called} forced"
                checked={track.forced}
                onchange={() => change({ forced: !track.forced })}
              />
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
  {#snippet footer()}
    <Button kind="quiet" disabled={!draft.edits[job.key]} onclick={() => set(undefined)}>Undo my changes</Button>
    <span class="grow"></span>
    <Button kind="primary" onclick={onclose}>Done</Button>
  {/snippet}
</Dialog>

<style>
  table {
    width: 100%;
    margin-top: var(--space-2);
    border-spacing: 0;
    table-layout: fixed;
  }

  th {
    color: var(--text-soft);
    font-weight: 400;
    text-align: left;
  }

  th,
  td {
    padding: var(--space-1) var(--space-2) var(--space-1) 0;
  }

  .box {
    width: 56px;
  }

  .language {
    width: 140px;
  }

  input {
    display: block;
  }
</style>
