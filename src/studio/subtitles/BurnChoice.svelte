<!-- @component Whether subtitles stay a track, or are drawn into the picture. -->
<script lang="ts">
  import { changeTrack } from '../tracks/edit-tracks.ts';
  import type { Row } from '../tracks/rows.ts';
  import LabelledRow from '../ui/LabelledRow.svelte';
  import Select from '../ui/Select.svelte';

  const { row }: { row: Row } = $props();

  const burn = $derived(row.settings.burn || undefined);
  const hasForcedLines = $derived(burn === 'forced' || /^S_(HDMV\/PGS|VOBSUB)$/.test(row.track.codecId));
  const options = $derived<{ value: typeof burn; label: string }[]>([
    { value: undefined, label: 'No, keep as a track' },
    { value: true, label: 'Every line' },
    ...(hasForcedLines ? [{ value: 'forced' as const, label: 'Only the forced lines' }] : []),
  ]);
</script>

<LabelledRow label="Burn in">
  {#snippet control(id)}
    <Select {id} {options} bind:value={() => burn, (to) => changeTrack(row, { burn: to })} />
  {/snippet}
</LabelledRow>
{#if burn}
  <p class="hint">They become part of the picture, as the viewer shows them, and cannot be switched off.</p>
{/if}
