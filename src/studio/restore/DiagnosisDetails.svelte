<!-- @component Where each kind of scan was found, and the settings of the search. -->
<script lang="ts">
  import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
  import {
    DEFAULT_THRESHOLD,
    type DiagnosisOptions,
    SAMPLE_LIMITS,
    THRESHOLD_LIMITS,
  } from '../../filters/fields/diagnosis/options.ts';
  import { VERDICT_NAMES } from '../../filters/fields/diagnosis/words.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import FrameLink from '../timeline/FrameLink.svelte';
  import { countOf } from '../ui/format.ts';
  import Select from '../ui/Select.svelte';

  let { found, options = $bindable() }: { found?: Diagnosis; options: DiagnosisOptions } = $props();
  const id = $props.id();

  const PARITIES = [
    { value: undefined, label: 'Auto' },
    { value: 'tff', label: 'Top' },
    { value: 'bff', label: 'Bottom' },
  ] as const;

  /** An empty box goes back to the default, and a number out of range to the nearest one in it. */
  function setNumber(name: 'sample' | 'threshold', box: HTMLInputElement, scale: number) {
    const value = Math.max(Number(box.min), Math.min(Math.round(box.valueAsNumber), Number(box.max)));
    box.value = Number.isNaN(value) ? '' : String(value);
    options = { ...options, [name]: Number.isNaN(value) ? undefined : value / scale };
  }
</script>

<details>
  <summary>Details and settings</summary>
  <div class="stack">
    {#if found}
      <p class="hint">Judged by {found.sampled.toLocaleString('en-GB')} of {countOf(openVideo().frames, 'frame')}.</p>
      <ul aria-label="Ranges">
        {#each found.ranges as { first, last, scan } (first)}
          <li class="row">
            <span class="grow one-line">{VERDICT_NAMES[scan]}</span>
            <FrameLink frame={first} />–<FrameLink frame={last} />
          </li>
        {/each}
      </ul>
    {/if}
    <div class="settings">
      <label for="{id}-sample">Frames to look at</label>
      <input
        id="{id}-sample"
        type="number"
        placeholder="Auto"
        {...SAMPLE_LIMITS}
        onchange={({ currentTarget }) => setNumber('sample', currentTarget, 1)}
      />
      <label for="{id}-threshold" title="If no kind has this share of the moving frames, the video counts as mixed.">
        Mixed below, %
      </label>
      <input
        id="{id}-threshold"
        type="number"
        placeholder={String(100 * DEFAULT_THRESHOLD)}
        min={100 * THRESHOLD_LIMITS.min}
        max={100 * THRESHOLD_LIMITS.max}
        onchange={({ currentTarget }) => setNumber('threshold', currentTarget, 100)}
      />
      <label for="{id}-parity">Likely first field</label>
      <Select
        id="{id}-parity"
        options={PARITIES}
        bind:value={() => options.parity, (parity) => (options = { ...options, parity })}
      />
    </div>
  </div>
</details>

<style>
  details {
    font-size: var(--text-small);
  }

  ul {
    max-height: 144px;
    overflow: hidden auto;
  }

  li {
    gap: 0;
  }

  .settings {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 76px;
    align-items: center;
    gap: var(--space-1) var(--space-2);
  }
</style>
