<!-- @component One parameter of a step, with the control that its kind calls for. -->
<script lang="ts">
  import { FORMATS } from '../../engine/format.ts';
  import type { Gesture } from '../state/project.svelte.ts';
  import Select from '../ui/Select.svelte';
  import TypedInput from '../ui/TypedInput.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import ClipField from './ClipField.svelte';
  import { useChain } from './chain.ts';
  import { isAmount, isNumeric, labelOf, type Parameter, PLANES, showList, syntaxOf } from './fields.ts';
  import FileField from './FileField.svelte';
  import NumberField from './NumberField.svelte';

  interface Props {
    step: number;
    param: Parameter;
    /** Whether it is the clip that the step works on. */
    main: boolean;
    invalid: boolean;
    /** Its description is shown under the form while it has the pointer or the focus. */
    onattend: () => void;
    /** For a value that is not the step's argument of that name. */
    elsewhere?: { value: unknown; set(value: unknown, gesture: Gesture): void };
  }

  const { step, param, main, invalid, onattend, elsewhere }: Props = $props();
  const chain = useChain();
  const id = $props.id();

  const { kind, list } = $derived(param);
  const value = $derived(elsewhere ? elsewhere.value : (chain.steps[step]?.args?.[param.name] ?? undefined));
  const setArgument = (to: unknown, gesture: Gesture) => chain.setArguments(step, { [param.name]: to }, gesture);
  const onchange = (to: unknown, gesture: Gesture = id) =>
    (elsewhere?.set ?? setArgument)(to === param.default ? undefined : to, gesture);
  const field = $derived({ id, param, value, invalid, onchange });
  const described = $derived({ id, 'aria-describedby': `${id}-doc`, 'aria-invalid': invalid });
  const label = $derived(main && !param.label ? 'Input' : labelOf(param));
  const placeholder = $derived(showList(param, param.default) || (param.required ? '' : 'auto'));
  const inline = $derived(kind === 'planes' || (isNumeric(param) && !isAmount(param)) || (kind === 'bool' && !list));

  const options = $derived.by(() => {
    const choices = kind === 'format' ? FORMATS.map(({ name }) => name) : (param.choices ?? [true, false]);
    const labels = kind === 'bool' ? ['Yes', 'No'] : param.labels;
    const unset =
      param.default === undefined ? [{ value: undefined, label: param.required ? 'Choose…' : 'Automatic' }] : [];
    return [
      ...unset,
      ...choices.map((choice, index) => ({ value: choice as unknown, label: labels?.[index] ?? String(choice) })),
    ];
  });
  // A recipe may spell these in other ways than the menu does.
  const chosen = $derived.by(() => {
    const given = value ?? param.default;
    if (given === undefined) return undefined;
    return kind === 'bool' ? Boolean(given) : kind === 'format' ? String(given).toUpperCase() : given;
  });

  const planes = $derived(value === undefined ? PLANES : ([value].flat() as number[]));

  function togglePlane(plane: number) {
    const next = PLANES.filter((each) => planes.includes(each) !== (each === plane));
    onchange(next.length === PLANES.length ? undefined : next);
  }
</script>

<div class={['field', { inline }]} role="presentation" onfocusin={onattend} onpointerenter={onattend}>
  <label id="{id}-label" for={id} class={{ soft: value === undefined, unseen: isAmount(param) }}>{label}</label>
  {#if kind === 'clip'}
    <ClipField {...field} {step} {main} />
  {:else if kind === 'file'}
    <FileField {...field} {step} />
  {:else if kind === 'planes'}
    <div class="row planes" role="group" aria-labelledby="{id}-label" aria-describedby="{id}-doc">
      {#each PLANES as plane (plane)}
        <label class="row">
          <input type="checkbox" checked={planes.includes(plane)} onchange={() => togglePlane(plane)} />{plane}
        </label>
      {/each}
    </div>
  {:else if isNumeric(param)}
    <NumberField {...field} {placeholder} />
  {:else if kind === 'text'}
    <TypedInput
      {...described}
      multiline={list}
      {placeholder}
      text={showList(param, value)}
      oninput={(text) => onchange(text.trim() === '' ? undefined : list ? text.split('\n') : text)}
    />
  {:else if list}
    <ValueField
      {...described}
      {label}
      aria-labelledby="{id}-label"
      bare
      {placeholder}
      syntax={syntaxOf(param)}
      {value}
      {onchange}
    />
  {:else if kind === 'bool' && param.default !== undefined}
    <input {...described} type="checkbox" bind:checked={() => chosen === true, onchange} />
  {:else}
    <Select {...described} {options} bind:value={() => chosen, onchange} />
  {/if}
  <span id="{id}-doc" hidden>{param.doc}</span>
</div>

<style>
  .field {
    position: relative;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 3px var(--space-2);
  }

  .inline {
    grid-template-columns: minmax(72px, 2fr) auto;
    align-items: center;
    min-height: 24px;

    &:has(:global([type='range'])) {
      grid-template-columns: minmax(0, 2fr) minmax(0, 3.6fr);
    }
  }

  label {
    line-height: 1.25;
    overflow-wrap: anywhere;
  }

  .planes {
    gap: var(--space-3);

    label {
      gap: var(--space-1);
    }
  }
</style>
