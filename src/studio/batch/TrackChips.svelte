<!-- @component What a job's output will hold, at a glance. -->
<script lang="ts">
  import Bookmark from '@lucide/svelte/icons/bookmark';
  import Copy from '@lucide/svelte/icons/copy';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import Tag from '@lucide/svelte/icons/tag';
  import Type from '@lucide/svelte/icons/type';
  import type { Inspection } from '../../batch/inspect.ts';
  import type { PlannedJob, PlannedTrack } from '../../batch/job.ts';
  import { outputTracks } from '../../batch/tracks.ts';
  import { KIND_ICONS } from '../tracks/icons.ts';
  import { KIND_NAMES } from '../tracks/words.ts';
  import { languageName } from '../ui/languages.ts';
  import { countOf } from '../ui/format.ts';

  const { job, inspection }: { job: PlannedJob; inspection?: Inspection } = $props();
  const tracks = $derived(outputTracks(job, job.tracks ?? inspection?.tracks ?? []));

  const textOf = ({ codec, language = 'und', forced }: PlannedTrack) =>
    [codec, language !== 'und' && languageName(language), forced && 'forced'].filter(Boolean).join(' · ');

  const chips = $derived.by(() => {
    const { fonts = [], attachments = [], chapters = [], tags = [] } = inspection ?? {};
    return [
      ...tracks.map((track) => ({
        icon: KIND_ICONS[track.type],
        text: textOf(track),
        title: track.name ?? KIND_NAMES[track.type],
      })),
      fonts.length > 0 && { icon: Type, text: countOf(fonts.length, 'font'), title: fonts.join('\n') },
      attachments.length > 0 && {
        icon: Paperclip,
        text: countOf(attachments.length, 'attachment'),
        title: attachments.join('\n'),
      },
      chapters.length > 0 && { icon: Bookmark, text: 'Chapters', title: chapters.join('\n') },
      Boolean(tags.length || job.project.recipe.tags) && { icon: Tag, text: 'Tags', title: tags.join('\n') },
      Boolean(job.copy) && { icon: Copy, text: 'The file as it is', title: undefined },
    ].filter((chip) => chip !== false);
  });
</script>

<ul>
  {#each chips as chip, index (index)}
    <li class="row" title={chip.title}>
      <chip.icon size={12} aria-hidden="true" /><span class="one-line">{chip.text}</span>
    </li>
  {/each}
</ul>

<style>
  ul {
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-1);
  }

  li {
    gap: var(--space-1);
    padding: 1px 7px;
    border: 1px solid var(--line-strong);
    border-radius: 10px;
    color: var(--text-soft);
    font-size: 0.6875rem;
  }
</style>
