<!-- @component How the export is split into several files. -->
<script lang="ts">
  import { project } from '../state/project.svelte.ts';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { modeOf, SPLIT_MODES } from './split-modes.ts';

  const mode = $derived(modeOf(project.recipe.split));
</script>

<Select
  aria-label="How to split"
  options={SPLIT_MODES.map((each) => ({ value: each, label: each.label }))}
  bind:value={() => mode, ({ start }) => project.edit({ split: start })}
/>
{#if mode.field}
  {#key mode}
    <ValueField
      required
      label={mode.field.label}
      syntax={mode.field.syntax}
      value={project.recipe.split}
      onchange={(split, gesture) => project.edit({ split }, gesture)}
    />
  {/key}
{/if}
