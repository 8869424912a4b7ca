<script lang="ts">
  import {
    type CameraSettings,
    type CameraSurvey,
    DEFAULT_MAX_GAP,
    DEFAULT_SPLIT_BYTES,
  } from '../../batch/camera/settings.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import type { PanelProps } from '../batch/panels.ts';
  import Check from '../ui/Check.svelte';
  import { countOf } from '../ui/format.ts';
  import Segmented from '../ui/Segmented.svelte';
  import { duration, fileSize } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';

  const { settings, survey, onchange }: PanelProps<CameraSettings, CameraSurvey> = $props();
  const MODES = [
    {
      value: 'auto',
      label: 'When split',
      hint: 'Cameras split a long recording into several files. Those are joined again.',
    },
    { value: 'off', label: 'Never', hint: 'Each file becomes a video of its own.' },
    { value: 'force', label: 'Always', hint: 'All the files of a card become one video.' },
  ] as const;

  const { join = 'auto', fingerprint = true } = $derived(settings);
  const set = (change: CameraSettings) => onchange({ ...settings, ...change });
</script>

{#if survey}<p>{countOf(survey.recordings, 'recording')} in {countOf(survey.files, 'file')}</p>{/if}
<ValueField
  label="Make"
  placeholder={survey?.make}
  syntax={anyText}
  value={settings.make}
  onchange={(make) => set({ make })}
/>
<ValueField
  label="Model"
  placeholder={survey?.model}
  syntax={anyText}
  value={settings.model}
  onchange={(model) => set({ model })}
/>

<p class="soft">Join files</p>
<Segmented label="Join files" options={MODES} bind:value={() => join, (mode) => set({ join: mode })} />
<p class="hint">{MODES.find(({ value }) => value === join)?.hint}</p>
{#if join !== 'off'}
  <details>
    <summary>Rules for joining</summary>
    <div class="stack">
      {#if join === 'auto'}
        <ValueField
          label="Split from"
          placeholder={`${(DEFAULT_SPLIT_BYTES / 1e9).toFixed(2)} GB`}
          syntax={fileSize}
          value={settings.splitBytes}
          onchange={(splitBytes) => set({ splitBytes })}
        />
        <ValueField
          label="Longest gap"
          placeholder="{DEFAULT_MAX_GAP / 60} min"
          syntax={duration}
          value={settings.maxGap}
          onchange={(maxGap) => set({ maxGap })}
        />
      {/if}
      <Check label="Only files of the same format" checked={fingerprint} onchange={(on) => set({ fingerprint: on })} />
    </div>
  </details>
{/if}
