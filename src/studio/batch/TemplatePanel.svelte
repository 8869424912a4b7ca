<script lang="ts">
  import type { TemplateSettings, TemplateSurvey } from '../../batch/template/kind.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import Button from '../ui/Button.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import type { PanelProps } from './panels.ts';
  import TextDialog from './TextDialog.svelte';

  const TEXTS = {
    options: {
      title: 'Template',
      file: 'options.json',
      help: "mkvmerge's options for one episode. EPNUM is the episode's number, and EPNUMMOD(-30) that less 30. EPTITLE and MKVTITLE are its titles. In a file's name, *** or ** is any text; in the output's, CRC is its checksum.",
    },
    titles: {
      title: 'Titles',
      file: 'titles.txt',
      help: 'A line for each episode. They stand for EPTITLE, as in file names.',
    },
    mkvTitles: {
      title: 'Titles for players',
      file: 'mkvtitles.txt',
      help: 'A line for each episode, where players should show other titles than the file names have. They stand for MKVTITLE.',
    },
  };

  const { settings, survey, onchange }: PanelProps<TemplateSettings, TemplateSurvey> = $props();
  let editing = $state<keyof typeof TEXTS>();
</script>

<ValueField
  label="Episodes"
  placeholder="All, or 5-8,1-4,9"
  syntax={anyText}
  value={settings.episodes}
  onchange={(episodes) => onchange({ ...settings, episodes })}
/>
<ValueField
  label="Output name"
  placeholder={survey?.output?.replace(/.*[\\/]/, '') ?? 'As the video'}
  syntax={anyText}
  value={settings.output}
  onchange={(output) => onchange({ ...settings, output })}
/>
<p class="hint">A name such as “Show - EPNUM - EPTITLE” gets each episode’s number and title.</p>
<div class="row texts">
  {#each Object.keys(TEXTS) as (keyof typeof TEXTS)[] as key (key)}
    <Button onclick={() => (editing = key)}>{TEXTS[key].title}</Button>
  {/each}
</div>

{#if editing}
  {@const key = editing}
  <TextDialog
    {...TEXTS[key]}
    text={settings[key] ?? survey?.[key] ?? ''}
    onapply={(text) => onchange({ ...settings, [key]: text })}
    onclose={() => (editing = undefined)}
  />
{/if}

<style>
  .texts {
    flex-wrap: wrap;
    gap: var(--space-1);
  }
</style>
