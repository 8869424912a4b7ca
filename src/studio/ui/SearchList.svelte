<!-- @component A search box over a grouped list, for use inside a dialog. -->
<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';
  import { search, type Searchable } from './search.ts';

  interface Props {
    label: string;
    items: readonly Item[];
    describe: (item: Item) => Searchable & { group: string };
    onpick: (item: Item) => void;
    row: Snippet<[Item]>;
  }

  const { label, items, describe, onpick, row }: Props = $props();
  const id = $props.id();
  let query = $state('');
  let active = $state(0);

  // Groups come in the order of their best match.
  const groups = $derived([...Map.groupBy(search(items, query, describe), (item) => describe(item).group)]);
  const shown = $derived(groups.flatMap(([, members]) => members));

  function onkeydown(event: KeyboardEvent) {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (shown.length === 0 || (!move && event.key !== 'Enter')) return;
    event.preventDefault();
    if (!move) return onpick(shown[active]);
    active = (active + move + shown.length) % shown.length;
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }
</script>

<input
  data-autofocus
  role="combobox"
  aria-label={label}
  aria-controls={id}
  aria-expanded={shown.length > 0}
  aria-activedescendant={shown.length > 0 ? `${id}-${active}` : undefined}
  placeholder={label}
  autocomplete="off"
  bind:value={query}
  oninput={() => (active = 0)}
  {onkeydown}
/>
<div {id} class="list" role="listbox" aria-label="Results" tabindex="-1" hidden={shown.length === 0}>
  {#each groups as [group, members] (group)}
    <div role="group" aria-label={group}>
      <div class="heading hint" aria-hidden="true">{group}</div>
      {#each members as item (item)}
        {@const index = shown.indexOf(item)}
        <button
          id="{id}-{index}"
          role="option"
          tabindex="-1"
          aria-selected={index === active}
          onpointermove={() => (active = index)}
          onclick={() => onpick(item)}
        >
          {@render row(item)}
        </button>
      {/each}
    </div>
  {/each}
</div>
{#if shown.length === 0}<p class="soft" role="status">Nothing matches “{query}”.</p>{/if}

<style>
  input {
    height: 34px;
  }

  .list {
    max-height: 58vh;
    margin: calc(-1 * var(--space-2));
    margin-top: 0;
    overflow-y: auto;
    scroll-padding-top: 32px;
  }

  .heading {
    padding: var(--space-2) var(--space-2) 2px;
    font-weight: 600;
  }

  button {
    width: 100%;
    padding: 6px var(--space-2);
    border-radius: var(--radius);
    text-align: start;

    &[aria-selected='true'] {
      background: var(--accent-wash);
    }
  }
</style>
