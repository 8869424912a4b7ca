<!-- @component Each track of the inputs, and what the plan does with it. -->
<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import { pictureWords, rateWords } from '../restore/facts.ts';
  import type { TrackSummary } from '../services/export-tracks.ts';
  import type { PlanSummary } from '../services/exports.ts';
  import { KIND_ICONS } from '../tracks/icons.ts';
  import { FLAG_NAMES, KIND_NAMES } from '../tracks/words.ts';
  import { countOf, formatChannels } from '../ui/format.ts';
  import { languageName } from '../ui/languages.ts';
  import { AUDIO_LABELS, inScreenWords, VIDEO_LABELS } from './labels.ts';

  const { plan }: { plan: PlanSummary } = $props();

  const LABELS: Record<string, string | undefined> = { ...VIDEO_LABELS, ...AUDIO_LABELS };
  const FATES = {
    copied: 'Copied',
    smart: 'Copied, and encoded only at the cuts',
    converted: 'Kept as plain text',
    burnt: 'Burnt into the picture',
    dropped: 'Left out',
  };

  const joined = (parts: readonly unknown[]) => parts.filter(Boolean).join(' · ');

  const about = ({ channels, language, name, forced, delay }: TrackSummary) =>
    joined([
      channels && formatChannels(channels),
      language && language !== 'und' && languageName(language),
      name,
      forced && FLAG_NAMES.forced,
      delay && `${delay} ms`,
    ]);

  const fateOf = ({ fate, encoder = '' }: TrackSummary) =>
    fate === 'encoded' ? `Encoded as ${LABELS[encoder] ?? encoder}` : FATES[fate];

  function resultOf({ type, fate, result, steps }: TrackSummary): string {
    const clip = type === 'video' && fate !== 'dropped' && plan.clip;
    return joined([
      steps && countOf(steps, 'step'),
      clip && pictureWords(clip),
      clip && rateWords(clip),
      result?.channels && formatChannels(result.channels),
      result?.bitrate && `${result.bitrate} kbit/s`,
    ]);
  }
</script>

<ul aria-label="Tracks of the export">
  {#each plan.tracks as track, index (index)}
    {@const Icon = KIND_ICONS[track.type]}
    <li class={{ soft: track.fate === 'dropped' }}>
      <Icon size={14} class="soft" role="img" aria-label={KIND_NAMES[track.type]} />
      <span class="one-line" title={about(track)}><b>{track.codec}</b> <span class="soft">{about(track)}</span></span>
      <ArrowRight size={13} class="soft" aria-hidden="true" />
      <span>{fateOf(track)} <span class="soft">{resultOf(track) && `· ${resultOf(track)}`}</span></span>
    </li>
  {/each}
</ul>
{#each plan.notes as note, index (index)}<p class="hint">{inScreenWords(note)}</p>{/each}

<style>
  ul {
    display: grid;
    grid-template-columns: auto fit-content(38%) auto minmax(0, 1fr);
    gap: 3px var(--space-2);
  }

  li {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: subgrid;

    > :global(svg) {
      margin-top: 3px;
    }
  }

  b {
    font-weight: 500;
  }
</style>
