<script lang="ts">
  import type { SidecarSettings, SidecarSurvey } from '../../batch/sidecars/kind.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { spokenLanguage } from '../ui/languages.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import { countOf } from '../ui/format.ts';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import type { PanelProps } from './panels.ts';

  const MOST_SHOWN = 100;
  const LONGEST_NAME = 40;

  const { settings, survey, onchange }: PanelProps<SidecarSettings, SidecarSurvey> = $props();
  let pairing = $state(false);

  /** A menu cuts off the end of a long name, so the words that all the names start with are left out. */
  const shared = $derived.by(() => {
    const [first = '', ...others] = survey?.videos ?? [];
    const differs = first.split('').findIndex((letter, at) => others.some((other) => other[at] !== letter));
    return first.length > LONGEST_NAME ? first.slice(0, Math.max(differs, 0)).search(/[^\s./_-]*$/) : 0;
  });

  const optionsFor = (candidates: readonly string[]) => [
    { value: undefined, label: 'Not decided' },
    { value: '', label: 'Leave it out' },
    ...(candidates.length > 0 ? candidates : (survey?.videos ?? [])).map((value) => ({
      value,
      label: shared ? `…${value.slice(shared)}` : value,
    })),
  ];

  function assign(path: string, video: string | undefined) {
    const others = Object.entries(settings.assigned ?? {}).filter(([each]) => each !== path);
    onchange({ ...settings, assigned: Object.fromEntries(video === undefined ? others : [...others, [path, video]]) });
  }
</script>

<ValueField
  label="Language"
  placeholder="English"
  syntax={spokenLanguage}
  value={settings.language}
  onchange={(language) => onchange({ ...settings, language })}
/>
<ValueField
  label="Track name"
  placeholder="From the file"
  syntax={anyText}
  value={settings.subtitle}
  onchange={(subtitle) => onchange({ ...settings, subtitle })}
/>
<p class="hint">A language in a file’s name, as in “.de.srt”, overrides this one.</p>
<Check
  label="The whole folder is one title"
  checked={settings.direct}
  onchange={(direct) => onchange({ ...settings, direct })}
/>
{#if survey?.loose.length}
  <Button onclick={() => (pairing = true)}>Pair {countOf(survey.loose.length, 'file')} by hand</Button>
{/if}

{#if pairing && survey}
  <Dialog title="Pair files by hand" width={720} onclose={() => (pairing = false)}>
    <p class="soft">These fit no video, or more than one.</p>
    {#each survey.loose.slice(0, MOST_SHOWN) as { path, candidates } (path)}
      <label class="pair">
        <span>{path}</span>
        <Select
          options={optionsFor(candidates)}
          bind:value={() => settings.assigned?.[path], (video) => assign(path, video)}
        />
      </label>
    {/each}
    {#if survey.loose.length > MOST_SHOWN}<p class="hint">Only the first {MOST_SHOWN} are shown.</p>{/if}
    {#snippet footer()}<Button kind="primary" onclick={() => (pairing = false)}>Done</Button>{/snippet}
  </Dialog>
{/if}

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: baseline;
    gap: var(--space-2);
    overflow-wrap: anywhere;
  }
</style>
