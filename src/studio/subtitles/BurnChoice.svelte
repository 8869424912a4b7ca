<!-- @component Whether subtitles stay a track, or are drawn into the picture. -->
<script lang="ts">
  import { changeTrack } from '../tracks/edit-tracks.ts';
  import type { Row } from '../tracks/rows.ts';
  import Select from '../ui/Select.svelte';

  const { row }: { row: Row } = $props();
  const id = $props.id();

  const burn = $derived(row.settings.burn || undefined);
  const hasForcedLines = $derived(burn === 'forced' || /^S_(HDMV\/PGS|VOBSUB)$/.test(row.track.codecId));
  const options = $derived<{ value: typeof burn; label: string }[]>([
    { value: undefined, label: 'No, keep as a track' },
    { value: true, label: 'Every line' },
    ...(hasForcedLines ? [{ value: 'forced' as const, label: 'Only the forced lines' }] : []),
  ]);
</script>

<div>
  <label class="soft" for={id}>Burn in</label>
  <Select {id} {options} bind:value={() => burn, (to) => changeTrack(row, { burn: to })} />
</div>
{#if burn}
  <p class="hint">They become part of the picture, as the viewer shows them, and cannot be switched off.</p>
{/if}

<style>
  div {
    display: grid;
    grid-template-columns: 88px minmax(0, 1fr);
    align-items: center;
    gap: var(--space-2);
  }
</style>
