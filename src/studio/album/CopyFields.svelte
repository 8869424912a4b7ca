<!-- @component Copies for the family, which the same run writes beside the export. -->
<script lang="ts">
  import type { Recipe } from '../../project/schema.ts';
  import { partingOf } from '../../project/settings.ts';
  import { containerOf, outputName, withContainer } from '../export/output-name.ts';
  import { project } from '../state/project.svelte.ts';
  import { SPLIT_MODES } from '../tracks/split-modes.ts';
  import Check from '../ui/Check.svelte';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';

  type Copy = NonNullable<Recipe['copies']>[number];

  const usualName = (split: Copy['split']) => (split ? '{date} {title}.mp4' : '{name} copy.mp4');

  const { recipe } = $derived(project);
  const copy = $derived(recipe.copies?.at(0));
  const splits = $derived(
    SPLIT_MODES.filter(({ field }) => !field).map(({ label, start }) => ({ value: start, label })),
  );

  function switchTo(on: boolean) {
    const split = partingOf(recipe) ?? (typeof recipe.split === 'string' ? recipe.split : undefined);
    project.edit({ copies: on ? [{ name: usualName(split), plays: 'anywhere', split }] : undefined });
  }

  const change = (changes: Partial<Copy>) =>
    project.edit({ copies: recipe.copies?.map((each) => (each === copy ? { ...each, ...changes } : each)) });
</script>

<Check
  label="Also write MP4 copies for the family, which play anywhere"
  checked={copy !== undefined}
  onchange={switchTo}
/>
{#if copy}
  {@const { name, split } = copy}
  <div>
    <Select
      aria-label="How to split the copies"
      options={splits.some(({ value }) => value === split)
        ? splits
        : [...splits, { value: split, label: 'As the recipe says' }]}
      bind:value={() => split, (to) => change({ split: to, name: name === usualName(split) ? usualName(to) : name })}
    />
    <ValueField
      bare
      lazy
      required
      label="Name of the copies"
      syntax={outputName}
      value={name}
      onchange={(to = name) => change({ name: withContainer(to, containerOf(name) ?? 'mp4') })}
    />
  </div>
{/if}

<style>
  div {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: var(--space-2);
  }
</style>
