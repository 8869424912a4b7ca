<!-- @component What the export takes from the source besides its pictures. -->
<script lang="ts">
  import type { Recipe } from '../../project/schema.ts';
  import { audioWords } from '../restore/facts.ts';
  import { openVideo, project } from '../state/project.svelte.ts';

  const { streams, chapters } = openVideo().info;
  const ofType = (type: string) => streams.filter((stream) => stream.type === type);
  const keep = $derived(project.recipe.keep ?? {});
  const set = (changes: Recipe['keep']) => project.edit({ keep: { ...keep, ...changes } });

  function tracks(type: 'audio' | 'subtitles') {
    const all = ofType(type).map((_, place) => place);
    const choice = keep[type] ?? true;
    const kept = choice === true ? all : choice || [];
    return ofType(type).map((stream, place) => ({
      label: `${type === 'audio' ? 'Audio' : 'Subtitles'} ${place + 1}: ${stream.title ?? (type === 'audio' ? audioWords(stream) : (stream.language ?? 'no language'))}`,
      on: kept.includes(place),
      change(on: boolean) {
        const next = all.filter((each) => (each === place ? on : kept.includes(each)));
        set({ [type]: next.length === all.length ? undefined : next });
      },
    }));
  }

  const whole = (label: string, key: 'chapters' | 'attachments' | 'tags', usual = true) => ({
    label,
    on: keep[key] ?? usual,
    change: (on: boolean) => set({ [key]: on }),
  });

  const items = $derived([
    ...tracks('audio'),
    ...tracks('subtitles'),
    ...(chapters.length > 0 ? [whole('Chapters', 'chapters', project.chapters.length === 0)] : []),
    ...(ofType('attachment').length > 0 ? [whole('Attachments', 'attachments')] : []),
    whole('Tags', 'tags'),
  ]);
</script>

<fieldset>
  <legend class="hint">Keep from the source</legend>
  {#each items as { label, on, change } (label)}
    <label class="row">
      <input type="checkbox" bind:checked={() => on, change} /><span class="one-line">{label}</span>
    </label>
  {/each}
</fieldset>

<style>
  fieldset {
    display: flex;
    flex-wrap: wrap;
    gap: 0 var(--space-4);
  }

  label {
    gap: 6px;
    min-height: 26px;
  }
</style>
