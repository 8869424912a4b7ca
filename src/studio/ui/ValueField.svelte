<!-- @component A box for one value. An empty box means no value, and text that does not parse changes nothing. -->
<script lang="ts" generics="Value">
  import type { Snippet } from 'svelte';
  import type { Syntax } from '../../dialects/mkvmerge/options/syntax.ts';
  import TypedInput from './TypedInput.svelte';

  interface Props {
    label: string;
    syntax: Syntax<Value> | undefined;
    value: Value | undefined;
    onchange: (value: Value | undefined) => void;
    placeholder?: string;
    /** The id of a list of suggestions. */
    list?: string;
    /** Leaves the label to screen readers, as in a table. */
    bare?: boolean;
    /** Goes after the box. */
    children?: Snippet;
  }

  const { label, syntax, value, onchange, placeholder, list, bare = false, children }: Props = $props();
  const id = $props.id();
  let invalid = $state(false);

  function oninput(text: string) {
    const parsed = text.trim() ? syntax?.parse(text.trim()) : undefined;
    invalid = text.trim() !== '' && parsed === undefined;
    if (!invalid) onchange(parsed);
  }
</script>

<div class={{ bare }}>
  <label for={id} class={bare ? 'unseen' : 'soft'}>{label}</label>
  <span class="row">
    <TypedInput
      {...{ id, placeholder, list, oninput }}
      class="grow"
      text={value === undefined ? '' : (syntax?.format(value) ?? '')}
      aria-invalid={invalid}
      aria-describedby={invalid ? `${id}-fault` : undefined}
      onfocusout={() => (invalid = false)}
    />
    {@render children?.()}
  </span>
  {#if invalid}<p id="{id}-fault">It must be {syntax?.expected}.</p>{/if}
</div>

<style>
  div {
    display: grid;
    grid-template-columns: var(--label, 88px) minmax(0, 1fr);
    align-items: center;
    gap: 2px var(--space-2);
    min-width: 0;
  }

  .bare {
    grid-template-columns: minmax(0, 1fr);
  }

  span {
    gap: var(--space-1);

    :global(input) {
      width: 0;
    }
  }

  p {
    grid-column: -2;
    color: var(--danger);
    font-size: var(--text-small);
  }
</style>
