<!-- @component A native menu whose values may be of any type. Name it with `aria-label`, or a label and `id`. -->
<script lang="ts" generics="Value">
  import type { HTMLSelectAttributes } from 'svelte/elements';

  interface Props extends Omit<HTMLSelectAttributes, 'value'> {
    options: readonly { value: Value; label: string; disabled?: boolean }[];
    value: Value;
  }

  let { options, value = $bindable(), ...rest }: Props = $props();
</script>

<select
  bind:value={() => options.findIndex((option) => option.value === value), (index) => (value = options[index].value)}
  {...rest}
>
  {#each options as option, index (index)}
    <option value={index} disabled={option.disabled}>{option.label}</option>
  {/each}
</select>
