<!-- @component Where each kind of scan was found, and the settings of the search. -->
<script lang="ts">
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
  import { number } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import { findings } from './findings.svelte.ts';

  const { scan: found, tuning } = $derived(findings);
  const id = $props.id();

  const PARITIES = [
    { value: undefined, label: 'Auto' },
    { value: 'tff', label: 'Top' },
    { value: 'bff', label: 'Bottom' },
  ] as const;

  const SAMPLE = number({ whole: true, ...SAMPLE_LIMITS });
  const PERCENT = number({ whole: true, min: 100 * THRESHOLD_LIMITS.min, max: 100 * THRESHOLD_LIMITS.max, unit: '%' });

  const tune = (changes: DiagnosisOptions) => findings.examine({ ...tuning, ...changes });
</script>

<details>
  <summary>Details and settings</summary>
  <div class="stack">
    {#if found}
      <p class="hint">
        Comb lines judged by {found.sampled.toLocaleString('en-GB')} of {countOf(openVideo().frames, 'frame')}.
      </p>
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
      <span aria-hidden="true">Frames to look at</span>
      <ValueField
        label="Frames to look at"
        narrow
        lazy
        placeholder="Auto"
        syntax={SAMPLE}
        value={tuning.sample}
        onchange={(sample) => tune({ sample })}
      />
      <span aria-hidden="true" title="If no kind has this share of the moving frames, the video counts as mixed.">
        Mixed below, %
      </span>
      <ValueField
        label="Mixed below, %"
        narrow
        lazy
        placeholder={String(100 * DEFAULT_THRESHOLD)}
        syntax={PERCENT}
        value={tuning.threshold && Math.round(100 * tuning.threshold)}
        onchange={(percent) => tune({ threshold: percent && percent / 100 })}
      />
      <label for="{id}-parity">Likely first field</label>
      <Select id="{id}-parity" options={PARITIES} bind:value={() => tuning.parity, (parity) => tune({ parity })} />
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
    position: relative;
    display: grid;
    grid-template-columns: minmax(0, 1fr) 76px;
    align-items: center;
    gap: var(--space-1) var(--space-2);
  }
</style>
