<!--
@component
A box for one value. The value follows all of the text, or stays what it was before the typing began. In that case
the text stays too, with an error, until it is mended, Escape is pressed or the value changes by other means.
-->
<script lang="ts" generics="Value">
  import { type Snippet, untrack } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import type { Syntax } from './syntaxes.ts';

  interface Props extends Omit<HTMLInputAttributes, 'value' | 'onchange' | 'oninput' | 'onblur' | 'children'> {
    label: string;
    syntax: Syntax<Value> | undefined;
    value: Value | undefined;
    /** An empty box gives undefined. One visit to the box has one `gesture`, by which to undo it in one step. */
    onchange: (value: Value | undefined, gesture: symbol) => void;
    /** Refuses an empty box. */
    required?: boolean;
    /** Waits for Enter or for the box to be left, where a value on the way would do harm, as in a sorted list. */
    lazy?: boolean;
    /** Leaves the label to screen readers, as in a table. */
    bare?: boolean;
    /** Bare, and too small to hold its error, which hangs below the nearest positioned ancestor instead. */
    narrow?: boolean;
    /** Goes after the box. */
    children?: Snippet;
  }

  const own = $props.id();
  const { label, syntax, value, onchange, required, lazy, bare, narrow, children, id = own, ...rest }: Props = $props();

  const textOf = (each: Value | undefined) => (each === undefined ? '' : (syntax?.format(each) ?? ''));
  const shown = $derived(textOf(value));

  let focused = $state(false);
  /** The text in the box, while that is not simply the value. */
  let typed = $state<string>();
  let refused = $state(false);
  /** What the value was when the typing began. */
  let visit: { before: Value | undefined; gesture: symbol } | undefined;
  /** The value as this box last knew it. */
  let known: string | undefined;

  $effect.pre(() => {
    if (shown !== known && (refused || !focused)) forget();
    known = shown;
  });

  function forget() {
    [typed, refused, visit] = [undefined, false, undefined];
  }

  function give(next: Value | undefined) {
    visit ??= { before: value, gesture: Symbol() };
    if (textOf(next) !== shown) onchange(next, visit.gesture);
    known = refused ? textOf(next) : shown;
  }

  function read(text: string) {
    const parsed = text ? syntax?.parse(text) : undefined;
    refused = parsed === undefined && (text !== '' || !!required);
    give(!refused ? parsed : visit ? visit.before : value);
  }

  function oninput({ currentTarget: box }: { currentTarget: HTMLInputElement }) {
    typed = box.value;
    if (lazy) refused = false;
    else read(typed.trim());
  }

  function finish() {
    if (lazy && typed !== undefined) read(typed.trim());
    if (!refused) forget();
  }

  function onfocus(event: FocusEvent & { currentTarget: HTMLInputElement }) {
    focused = true;
    rest.onfocus?.(event);
  }

  // A box that is taken off the page loses the focus at a moment when Svelte allows no tracked change of state.
  const onblur = () =>
    untrack(() => {
      finish();
      focused = false;
    });

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLInputElement }) {
    if (event.isComposing) return;
    if (event.key === 'Enter') {
      finish();
      // No form is sent with the old value.
      if (refused) return event.preventDefault();
    } else if (event.key === 'Escape' && (refused || (lazy && typed !== undefined))) {
      // It takes the typing back, and leaves a dialog open.
      forget();
      return event.preventDefault();
    }
    rest.onkeydown?.(event);
  }
</script>

<div class={{ bare: bare || narrow, narrow }}>
  <label for={id} class={bare || narrow ? 'unseen' : 'soft'}>{label}</label>
  <span class="row">
    <input
      spellcheck="false"
      autocomplete="off"
      list={syntax?.suggestions && `${own}-list`}
      {...rest}
      {id}
      class="grow"
      value={typed ?? shown}
      aria-invalid={refused || rest['aria-invalid']}
      aria-describedby={refused ? `${own}-fault` : rest['aria-describedby']}
      {oninput}
      {onkeydown}
      {onfocus}
      {onblur}
    />
    {@render children?.()}
  </span>
  {#if syntax?.suggestions}
    <datalist id="{own}-list">
      {#each focused ? syntax.suggestions() : [] as text (text)}<option value={text}></option>{/each}
    </datalist>
  {/if}
  {#if refused}
    <p id="{own}-fault" role="status">
      {typed?.trim() ? `It must be ${syntax?.expected}.` : 'It cannot be empty.'}
      {shown ? `It is still ${shown}.` : 'Nothing is set.'}
    </p>
  {/if}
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
  }

  input {
    width: 0;
  }

  p {
    grid-column: -2;
    color: var(--danger);
    font-size: var(--text-small);
    overflow-wrap: anywhere;
  }

  .narrow p {
    position: absolute;
    z-index: 1;
    top: 100%;
    inset-inline: 0;
    padding: var(--space-1) var(--space-2);
    border-radius: var(--radius);
    background: var(--danger-wash);
    pointer-events: none;
  }
</style>
