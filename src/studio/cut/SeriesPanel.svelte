<script lang="ts">
  import Link2 from '@lucide/svelte/icons/link-2';
  import ListVideo from '@lucide/svelte/icons/list-video';
  import type { Recipe } from '../../project/schema.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { isKept, withGaps } from '../timeline/edits.ts';
  import { rangeAt } from '../timeline/ranges.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import PlayAllDialog from './PlayAllDialog.svelte';
  import SharedPartCard from './SharedPartCard.svelte';

  let listing = $state(false);
  let widenedAt = $state.raw<Recipe>();
  const shared = $derived(project.recipe.shared ?? []);
  /** The range at the playhead, unless it is the whole video or any of it is shared already. */
  const candidate = $derived.by(() => {
    const range = project.trims[rangeAt(project.trims, playhead.frame)];
    const isAll = range?.[0] === 0 && range[1] === playhead.last;
    return range && !isAll && !shared.some(({ range: [first, last] }) => first <= range[1] && range[0] <= last)
      ? range
      : undefined;
  });

  function share() {
    if (!candidate) return;
    const usual = candidate[0] < playhead.last / 2 ? 'Opening' : 'Ending';
    const title = shared.some((part) => part.title === usual) ? `${usual} ${shared.length + 1}` : usual;
    const parts = [...shared, { range: candidate, title }];
    // Ranges that were marked only to be shared would leave no episode, so the rest of the video is kept after all.
    const onlyShared = project.trims.every((range) =>
      isKept(
        parts.map((part) => part.range),
        range,
      ),
    );
    project.edit({ shared: parts, ...(onlyShared && { trims: withGaps(project.trims, playhead.last) }) });
    widenedAt = onlyShared ? project.recipe : undefined;
  }

  useCommands('Cutting', [
    { title: 'Share this range across a series', enabled: () => candidate !== undefined, run: share },
    { title: 'Make a play-all file', run: () => (listing = true) },
  ]);
</script>

<Panel title="Series">
  {#if shared.length === 0}
    <p class="soft">
      Press <kbd>S</kbd> at each end of the opening, and share that range. It is stored once, and every episode links to it.
    </p>
  {:else}
    <ul class="stack">
      {#each shared as part, index (index)}<SharedPartCard {part} {index} />{/each}
    </ul>
    {#if widenedAt === project.recipe}<Notice>The rest of the video is kept too, as the episode.</Notice>{/if}
    <p class="hint">Export gives the rest. Keep all the files in one folder, and play them with mpv.</p>
  {/if}
  <div class="row">
    <Button icon={Link2} disabled={!candidate} onclick={share}>Share this range</Button>
    <Button icon={ListVideo} title="Make a play-all file" onclick={() => (listing = true)}>Play-all</Button>
  </div>
</Panel>

{#if listing}<PlayAllDialog onclose={() => (listing = false)} />{/if}
