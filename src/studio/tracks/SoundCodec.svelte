<!-- @component The codec of one sound track, where it differs from the export's own. -->
<script lang="ts">
  import { LOSSY_AUDIO } from '../../project/codecs.ts';
  import { AUDIO_BITRATE, AUDIO_LABELS, optionsOf } from '../export/labels.ts';
  import { project } from '../state/project.svelte.ts';
  import LabelledRow from '../ui/LabelledRow.svelte';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { changeTrack } from './edit-tracks.ts';
  import type { Row } from './rows.ts';

  const { row }: { row: Row } = $props();

  const { audio } = $derived(row.settings);
  const options = $derived([
    { value: undefined, label: `As in Export: ${AUDIO_LABELS[project.recipe.audio?.codec ?? 'copy']}` },
    ...optionsOf(AUDIO_LABELS).filter(({ value }) => value !== 'none'),
  ]);
</script>

<LabelledRow label="Codec">
  {#snippet control(id)}
    <Select
      {id}
      {options}
      bind:value={() => audio?.codec, (codec) => changeTrack(row, { audio: codec && { codec } })}
    />
  {/snippet}
</LabelledRow>
{#if audio?.codec && LOSSY_AUDIO.includes(audio.codec)}
  <ValueField
    label="Bit rate"
    placeholder="Automatic"
    syntax={AUDIO_BITRATE}
    value={audio.bitrate}
    onchange={(bitrate, gesture) => changeTrack(row, { audio: { ...audio, bitrate } }, gesture)}
  >
    <span class="soft">kbit/s</span>
  </ValueField>
{/if}
