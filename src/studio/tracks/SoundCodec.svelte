<!-- @component The codec of one sound track, where it differs from the export's own. -->
<script lang="ts">
  import { LOSSY_AUDIO } from '../../project/codecs.ts';
  import { AUDIO_BITRATE, AUDIO_LABELS, optionsOf } from '../export/labels.ts';
  import { project } from '../state/project.svelte.ts';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { changeTrack } from './edit-tracks.ts';
  import type { Row } from './rows.ts';

  const { row }: { row: Row } = $props();
  const id = $props.id();

  const { audio } = $derived(row.settings);
  const options = $derived([
    { value: undefined, label: `As in Export: ${AUDIO_LABELS[project.recipe.audio?.codec ?? 'copy']}` },
    ...optionsOf(AUDIO_LABELS).filter(({ value }) => value !== 'none'),
  ]);
</script>

<div>
  <label class="soft" for={id}>Codec</label>
  <Select {id} {options} bind:value={() => audio?.codec, (codec) => changeTrack(row, { audio: codec && { codec } })} />
</div>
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

<style>
  div {
    display: grid;
    grid-template-columns: 88px minmax(0, 1fr);
    align-items: center;
    gap: var(--space-2);
  }
</style>
