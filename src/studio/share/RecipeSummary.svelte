<!-- @component All that a recipe does, in words. -->
<script lang="ts">
  import type { Recipe } from '../../project/schema.ts';
  import { titleOf } from '../steps/catalogue.svelte.ts';
  import Facts from '../ui/Facts.svelte';
  import { countOf } from '../ui/format.ts';

  const { recipe }: { recipe: Recipe } = $props();

  const MOST_LISTED = 12;
  const settings = (values: object = {}) =>
    Object.entries(values)
      .map(([name, value]) => `${name} ${typeof value === 'string' ? value : JSON.stringify(value)}`)
      .join(', ');
  const listed = (items: string[] = []) =>
    items.slice(0, MOST_LISTED).join(', ') +
    (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '');

  const steps = $derived(
    (recipe.steps ?? []).map(({ filter, args, enabled }, index) => {
      const details = [enabled === false && 'off', settings(args)].filter(Boolean).join(', ');
      return [`Step ${index + 1}`, titleOf(filter) + (details && ` (${details})`)];
    }),
  );
  const facts = $derived({
    ...(steps.length > 0 ? Object.fromEntries(steps) : { Steps: 'None' }),
    Script:
      recipe.script !== undefined &&
      countOf(recipe.script.trimEnd().split('\n').length, 'line') +
        (recipe.output === undefined ? '' : `, output ${recipe.output}`),
    Plugins: settings(recipe.plugins),
    Source: settings(recipe.source),
    'Kept frames': listed(recipe.trims?.map((range) => range.join('–'))),
    'Shared parts': listed(recipe.shared?.map(({ title }) => title)),
    Chapters: listed(recipe.chapters?.map(({ frame, title }) => title || `frame ${frame}`)),
    Title: recipe.title,
    Video: settings(recipe.video),
    Audio: settings(recipe.audio),
    Keep: settings(recipe.keep),
  });
</script>

<div><Facts {facts} /></div>

<style>
  div {
    padding: var(--space-3);
    border-radius: var(--radius);
    background: var(--ground);
  }
</style>
