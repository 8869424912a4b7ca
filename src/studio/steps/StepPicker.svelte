<script lang="ts">
  import { type FilterDescription, SOUND_GROUP } from '../../engine/define-filter.ts';
  import Dialog from '../ui/Dialog.svelte';
  import SearchList from '../ui/SearchList.svelte';
  import { catalogue } from './catalogue.svelte.ts';
  import { searchableStep } from './fields.ts';

  interface Props {
    title: string;
    isSound: boolean;
    onpick: (filter: FilterDescription) => void;
    onclose: () => void;
  }

  const { title, isSound, onpick, onclose }: Props = $props();
  const items = $derived(catalogue().filter(({ group }) => (group === SOUND_GROUP) === isSound));
</script>

<Dialog {title} width={620} {onclose}>
  <SearchList label="Search by problem or by filter name" {items} describe={searchableStep} {onpick}>
    {#snippet row({ id, title, summary })}
      <span class="row"><b class="grow">{title}</b><code class="soft">{id}</code></span>
      <span class="hint">{summary}</span>
    {/snippet}
  </SearchList>
</Dialog>

<style>
  .hint {
    display: block;
  }

  b {
    font-weight: 600;
  }
</style>
