<script lang="ts">
  import TypedInput from '../ui/TypedInput.svelte';
  import { type FieldProps, labelOf, parseList, parseNumber, showList, sliderStep } from './fields.ts';

  const { id, param, value, invalid, onchange }: FieldProps = $props();
  const { min = -Infinity, max = Infinity, unit } = $derived(param);
  const shown = $derived(value ?? param.default);
  const first = $derived([shown].flat().find((each) => typeof each === 'number'));
  const step = $derived(sliderStep(param));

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
  <span class={['box', { wide: param.list }]}>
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
  </span>
  {#if unit}<span class="hint">{unit}</span>{/if}
</div>

<style>
  .box {
    flex: none;
    width: 58px;
  }

  .wide {
    width: 72px;
  }

  .row {
    justify-content: end;
    gap: 6px;
  }
</style>
