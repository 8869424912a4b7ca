<!-- @component What the export will hold, as its plan has it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { PlanSummary } from '../services/exports.ts';
  import { KIND_ICONS } from '../tracks/icons.ts';
  import { FLAG_NAMES, KIND_NAMES } from '../tracks/words.ts';
  import { countOf } from '../ui/format.ts';
  import { languageName } from '../ui/languages.ts';
  import { AUDIO_LABELS, inScreenWords, VIDEO_LABELS } from './labels.ts';

  /** `children` go at the end of its last line. */
  const { plan, children }: { plan: PlanSummary; children: Snippet } = $props();

  const LABELS: Record<string, string | undefined> = { ...VIDEO_LABELS, ...AUDIO_LABELS };

  const about = ({ language, name, forced, delay }: PlanSummary['tracks'][number]) =>
    [
      language && language !== 'und' && languageName(language),
      name,
      forced && FLAG_NAMES.forced,
      delay && `${delay} ms`,
    ]
      .filter(Boolean)
      .join(' · ');

  const others = $derived(
    [
      plan.files === undefined ? 'Split into numbered files' : plan.files > 1 && countOf(plan.files, 'file'),
      plan.chapters > 0 && countOf(plan.chapters, 'chapter'),
      plan.attachments > 0 && countOf(plan.attachments, 'attachment'),
    ].filter(Boolean),
  );
</script>

<ul aria-label="Tracks of the export">
  {#each plan.tracks as track, index (index)}
    {@const Icon = KIND_ICONS[track.type]}
    <li class="row">
      <Icon size={14} class="soft" role="img" aria-label={KIND_NAMES[track.type]} />
      <span class="codec one-line">{track.codec}</span>
      <span class="soft grow one-line">{about(track)}</span>
      <span class="hint action">
        {track.encoder ? `Encoded as ${LABELS[track.encoder] ?? track.encoder}` : 'Copied'}
      </span>
    </li>
  {/each}
</ul>
{#each plan.notes as note, index (index)}<p class="hint">{inScreenWords(note)}</p>{/each}
<div class="row">
  <p class="soft grow">{others.join(' · ')}</p>
  {@render children()}
</div>

<style>
  div {
    margin-right: -10px;
  }

  li {
    min-height: 22px;
  }

  .codec {
    flex: none;
    max-width: 40%;
    font-weight: 500;
  }

  .action {
    flex: none;
  }
</style>
