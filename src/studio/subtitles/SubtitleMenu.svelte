<script lang="ts">
  import { useCommands } from '../state/commands.svelte.ts';
  import type { Row } from '../tracks/rows.ts';
  import { languageName } from '../ui/languages.ts';
  import Select from '../ui/Select.svelte';
  import { subtitles } from './subtitles.svelte.ts';

  function labelOf({ input, track, isMain, kept, settings, header: { name, language = 'und' } }: Row): string {
    const place = input.media.tracks.filter(({ type }) => type === 'subtitles').indexOf(track);
    const own = isMain ? `Subtitles ${place + 1}` : input.name;
    return [own, language !== 'und' && languageName(language), name, kept && settings.burn && 'burnt in']
      .filter(Boolean)
      .join(', ');
  }

  const options = $derived([
    { value: undefined, label: 'No subtitles' },
    ...subtitles.choices.map((value) => ({ value, label: labelOf(value) })),
  ]);

  useCommands('Viewer', [
    { title: 'Show the next subtitles', keys: ['T'], enabled: () => options.length > 1, run: () => subtitles.next() },
  ]);
</script>

{#if options.length > 1}<Select aria-label="Subtitles" {options} bind:value={subtitles.chosen} />{/if}
