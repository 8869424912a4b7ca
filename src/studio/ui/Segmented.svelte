<!-- @component A few choices side by side, of which one is on. -->
<script lang="ts" generics="Value">
  interface Props {
    label: string;
    options: readonly { value: Value; label: string }[];
    value: Value;
  }

  let { label, options, value = $bindable() }: Props = $props();
  const name = $props.id();
</script>

<div role="radiogroup" aria-label={label}>
  {#each options as option (option.label)}
    <label>
      <input type="radio" {name} checked={option.value === value} onchange={() => (value = option.value)} />
      {option.label}
    </label>
  {/each}
</div>

<style>
  div {
    display: inline-flex;
    flex: none;
    height: var(--control);
    padding: 2px;
    border-radius: var(--radius);
    background: var(--ground);
  }

  label {
    position: relative;
    display: flex;
    align-items: center;
    padding: 0 9px;
    border-radius: 4px;
    color: var(--text-soft);
    white-space: nowrap;

    &:hover {
      color: var(--text);
    }

    &:has(:checked) {
      background: var(--raised);
      box-shadow: 0 0 0 1px var(--line-strong);
      color: var(--text);
    }
  }

  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    border-radius: inherit;
    appearance: none;
    cursor: pointer;
  }
</style>
