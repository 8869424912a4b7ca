<script lang="ts">
  import Link2 from '@lucide/svelte/icons/link-2';
  import ListVideo from '@lucide/svelte/icons/list-video';
  import { useCommands } from '../state/commands.svelte.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { rangeAt } from '../timeline/ranges.ts';
  import Button from '../ui/Button.svelte';
  import Panel from '../ui/Panel.svelte';
  import PlayAllDialog from './PlayAllDialog.svelte';
  import SharedPartCard from './SharedPartCard.svelte';

  let listing = $state(false);
  const shared = $derived(project.recipe.shared ?? []);
  /** The range at the playhead, unless any of it is shared already. */
  const candidate = $derived.by(() => {
    const range = project.trims[rangeAt(project.trims, playhead.frame)];
    return range && !shared.some(({ range: [first, last] }) => first <= range[1] && range[0] <= last)
      ? range
      : undefined;
  });

  function share() {
    if (!candidate) return;
    const usual = candidate[0] < playhead.last / 2 ? 'Opening' : 'Ending';
    const title = shared.some((part) => part.title === usual) ? `${usual} ${shared.length + 1}` : usual;
    project.edit({ shared: [...shared, { range: candidate, title }] });
  }

  useCommands('Cutting', [
    { title: 'Share this range across a series', enabled: () => candidate !== undefined, run: share },
    { title: 'Make a play-all file', run: () => (listing = true) },
  ]);
</script>

<Panel title="Series">
  {#if shared.length === 0}
    <p class="soft">Make the opening a range and share it. It is stored once, and every episode links to it.</p>
  {:else}
    <ul class="stack">
      {#each shared as part, index (index)}<SharedPartCard {part} {index} />{/each}
    </ul>
    <p class="hint">Export gives the rest. Keep all the files in one folder, and play them with mpv.</p>
  {/if}
  <div class="row">
    <Button icon={Link2} disabled={!candidate} onclick={share}>Share this range</Button>
    <Button icon={ListVideo} title="Make a play-all file" onclick={() => (listing = true)}>Play-all</Button>
  </div>
</Panel>

{#if listing}<PlayAllDialog onclose={() => (listing = false)} />{/if}
