<!-- @component Chooses the source or an earlier step as an input, a mask or a reference. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { SOURCE } from '../services/types.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Select from '../ui/Select.svelte';
  import { stepName } from './catalogue.svelte.ts';
  import { nameStep } from './edit-steps.ts';
  import { type FieldProps, labelOf } from './fields.ts';

  const { id, param, value, invalid, onchange, step, main }: FieldProps & { step: number; main: boolean } = $props();

  const earlier = $derived(project.steps.slice(0, step));
  const names = $derived([value].flat());
  const options = $derived([
    { value: undefined, label: main ? 'The step before' : param.required ? 'Choose…' : 'None' },
    { value: SOURCE, label: 'Source' },
    ...earlier.map((_, index) => ({ value: index, label: stepName(index) })),
  ]);

  function placeOf(name: unknown): number | undefined {
    const index = earlier.findIndex(({ as }) => as !== undefined && as === name);
    return name === 'source' ? SOURCE : index >= 0 ? index : undefined;
  }

  /** Naming a step has the field's own gesture, so that it is undone along with the choice. */
  const nameOf = (place: number) => (place === SOURCE ? 'source' : nameStep(place, id));

  function choose(slot: number, place: number | undefined) {
    const chosen = names.with(slot, place === undefined ? undefined : nameOf(place)).filter(Boolean);
    onchange(param.list && chosen.length > 0 ? chosen : chosen[0]);
  }
</script>

{#each names as name, slot (slot)}
  <div class="row">
    <Select
      id={slot === 0 ? id : undefined}
      class="grow"
      aria-label={slot === 0 ? undefined : `${labelOf(param)} ${slot + 1}`}
      aria-describedby="{id}-doc"
      aria-invalid={invalid}
      {options}
      bind:value={() => placeOf(name), (place) => choose(slot, place)}
    />
    {#if slot > 0}
      <Button icon={X} label="Remove input {slot + 1}" onclick={() => choose(slot, undefined)} />
    {:else if param.list && names.length < (param.maxLength ?? Infinity)}
      <Button
        icon={Plus}
        label="Add an input"
        onclick={() => onchange([name ?? nameOf(step - 1), ...names.slice(1), 'source'])}
      />
    {/if}
  </div>
{/each}
