<script lang="ts">
  import TypedInput from '../ui/TypedInput.svelte';
  import { type FieldProps, labelOf, parseList, parseNumber, showList, sliderStep } from './fields.ts';

  const BOX_LETTERS = { narrow: 6, wide: 9 };

  const { id, param, value, invalid, onchange }: FieldProps = $props();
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
    <input
      class="grow"
      type="range"
      tabindex="-1"
      aria-label="{labelOf(param)} slider"
      {min}
      {max}
      {step}
      value={first ?? min}
      oninput={(event) => onchange(event.currentTarget.valueAsNumber)}
    />
  {/if}
  <span class={['box', { wide }]}>
    <TypedInput
      {id}
      inputmode={min >= 0 && !param.list ? 'decimal' : 'text'}
      aria-describedby="{id}-doc"
      aria-invalid={invalid}
      placeholder={showList(param, param.default) || (param.required ? '' : 'auto')}
      text={showList(param, shown)}
      oninput={(text) => onchange(param.list ? parseList(param, text) : parseNumber(text))}
      {onkeydown}
    />
    {#if unit && fits}<span class="unit hint">{unit}</span>{/if}
  </span>
</div>

<style>
  .box {
    position: relative;
    flex: none;
    width: 60px;
  }

  .unit {
    position: absolute;
    top: 50%;
    right: 6px;
    translate: 0 -50%;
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
