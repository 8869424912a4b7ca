<script lang="ts">
  import { type Edit, editedTracks, withTrackEdit } from '../../batch/edits.ts';
  import type { KnownJob } from '../../batch/identity.ts';
  import type { TrackEdit } from '../../batch/job.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { nameOf } from '../../platform/folders.ts';
  import { spokenLanguage } from '../ui/languages.ts';
  import { KIND_NAMES } from '../tracks/words.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import FileName from '../ui/FileName.svelte';
  import { endOfName } from '../ui/format.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { draft } from './draft.svelte.ts';

  const LONGEST_TITLE = 60;

  const { job, onclose }: { job: KnownJob; onclose: () => void } = $props();
  const name = $derived(nameOf(job.output));
  const edit = $derived(draft.editOf(job));
  const planned = $derived(job.tracks ?? draft.inspections.get(job.key)?.tracks ?? []);
  const tracks = $derived(editedTracks(planned, edit.tracks));
  const isEdited = $derived([edit.output, edit.title, edit.tracks].some((value) => value !== undefined));

  const set = (changed: Edit) => draft.edit({ [job.key]: changed });
</script>

<Dialog title="Edit {name.length > LONGEST_TITLE ? `…${name.slice(endOfName(name))}` : name}" width={760} {onclose}>
  <ValueField label="Output" syntax={anyText} value={job.output} onchange={(output) => set({ ...edit, output })} />
  {#if !job.copy}
    <ValueField
      label="Title"
      placeholder="As in the source"
      syntax={anyText}
      value={job.project.recipe.title}
      onchange={(title) => set({ ...edit, title })}
    />
  {/if}
  {#if tracks.length > 0}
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
        {#each tracks as track, index (track.key)}
          {@const called = `track ${index + 1}`}
          {@const change = (values: TrackEdit) => set(withTrackEdit(edit, planned, track.key, values))}
          <tr>
            <td>
              <input
                type="checkbox"
                aria-label="Keep {called}"
                checked={track.keep}
                disabled={track.keep && tracks.filter(({ keep }) => keep).length === 1}
                onchange={() => change({ keep: !track.keep })}
              />
            </td>
            <td>
              <p class="one-line">{KIND_NAMES[track.type]}, {track.codec}</p>
              <p class="hint"><FileName name={nameOf(track.input)} /></p>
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
    <Button kind="quiet" disabled={!isEdited} onclick={() => set({ skipped: edit.skipped })}>Undo my changes</Button>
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
