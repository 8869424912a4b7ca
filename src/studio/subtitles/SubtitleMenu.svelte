<script lang="ts">
  import type { SubtitleChoice } from '../services/subtitles/index.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { languageName } from '../ui/languages.ts';
  import Select from '../ui/Select.svelte';
  import { subtitles } from './subtitles.svelte.ts';

  const labelOf = ({ file, place, name, language = 'und' }: SubtitleChoice) =>
    [file ?? `Subtitles ${place + 1}`, language !== 'und' && languageName(language), name].filter(Boolean).join(', ');

  const options = $derived([
    { value: undefined, label: 'No subtitles' },
    ...subtitles.choices.map((value) => ({ value, label: labelOf(value) })),
  ]);

  useCommands('Viewer', [
    { title: 'Show the next subtitles', keys: ['T'], enabled: () => options.length > 1, run: () => subtitles.next() },
  ]);
</script>

{#if options.length > 1}<Select aria-label="Subtitles" {options} bind:value={subtitles.chosen} />{/if}
