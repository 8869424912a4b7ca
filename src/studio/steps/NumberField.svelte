<script lang="ts">
  import ValueField from '../ui/ValueField.svelte';
  import { type FieldProps, isAmount, labelOf, showList, sliderStep, syntaxOf } from './fields.ts';

  const BOX_LETTERS = { narrow: 6, wide: 9 };

  const { id, param, value, invalid, placeholder, onchange }: FieldProps & { placeholder: string } = $props();
  const { min = -Infinity, max = Infinity, unit } = $derived(param);
  const shown = $derived(value ?? param.default);
  const first = $derived([shown].flat().find((each) => typeof each === 'number'));
  const step = $derived(sliderStep(param));
  const wide = $derived(param.list || !step);
  // The unit shares the box, and gives way to a long value.
  const fits = $derived(
    showList(param, shown).length + (unit?.length ?? 0) <= (wide ? BOX_LETTERS.wide : BOX_LETTERS.narrow),
  );

  function onkeydown(event: KeyboardEvent) {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    const size = (step ?? (param.kind === 'int' ? 1 : 0.1)) * (event.shiftKey ? 10 : 1);
    const next = Math.max(min, Math.min(Number(((first ?? 0) + direction * size).toPrecision(10)), max));
    const input = event.currentTarget as HTMLInputElement;
    input.value = String(next);
    input.dispatchEvent(new Event('input', { bubbles: true }));
  }
</script>

<div class="row">
  {#if step}
    {#if isAmount(param)}<span class="hint" aria-hidden="true">Less</span>{/if}
    <input
      class="grow"
      type="range"
      tabindex="-1"
      aria-label="{labelOf(param)} slider"
      {min}
      {max}
      {step}
      list="{id}-marks"
      value={first ?? min}
      oninput={(event) => onchange(event.currentTarget.valueAsNumber)}
    />
    <!-- The slider catches at a default that lies between its ends. -->
    <datalist id="{id}-marks">
      {#if typeof param.default === 'number' && param.default > min && param.default < max}<option value={param.default}
        ></option>{/if}
    </datalist>
    {#if isAmount(param)}<span class="hint" aria-hidden="true">More</span>{/if}
  {/if}
  <span class={['box', { wide }]}>
    <ValueField
      {id}
      label={labelOf(param)}
      aria-labelledby="{id}-label"
      narrow
      inputmode={min >= 0 && !param.list ? 'decimal' : 'text'}
      aria-describedby="{id}-doc"
      aria-invalid={invalid}
      {placeholder}
      syntax={syntaxOf(param)}
      value={shown}
      {onchange}
      {onkeydown}
    />
    {#if unit && fits}<span class="unit hint">{unit}</span>{/if}
  </span>
</div>

<style>
  .box {
    display: grid;
    flex: none;
    width: 60px;

    > :global(*) {
      grid-area: 1 / 1;
    }
  }

  .unit {
    place-self: center end;
    padding-right: 6px;
    pointer-events: none;
  }

  .wide {
    width: 84px;
  }

  .row {
    justify-content: end;
    gap: 6px;
  }
</style>
