<!-- @component Asks what videos that were opened together are for. -->
<script lang="ts">
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import { formatBytes } from '../../platform/bytes.ts';
  import { opening, type SeveralChoice } from '../state/opening.svelte.ts';
  import { place } from '../state/place.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import FileName from '../ui/FileName.svelte';

  const id = $props.id();
  let videos = $state.raw(opening.several?.videos ?? []);
  let selected = $state.raw<File>();
  const one = $derived(selected ?? videos[0]);

  const choices: { use: SeveralChoice['use']; title: string; about: string }[] = [
    { use: 'join', title: 'Join', about: 'One after another in this order, as one video.' },
    { use: 'batch', title: 'Batch', about: 'Each into a file of its own, with the same settings.' },
    { use: 'open', title: 'Open one', about: 'Only the selected video.' },
    ...(place.title === 'Tracks'
      ? [{ use: 'add', title: 'Combine', about: 'Their tracks side by side, in one file.' } as const]
      : []),
  ];

  const moveUp = (index: number) => (videos = videos.toSpliced(index - 1, 2, videos[index], videos[index - 1]));
</script>

<Dialog title="{videos.length} videos" onclose={() => opening.task.cancel()}>
  <div class="videos" role="radiogroup" aria-label="Videos">
    {#each videos as video, index (video)}
      <div class="row">
        <label class="row grow">
          <input type="radio" name={id} checked={video === one} onchange={() => (selected = video)} />
          <FileName name={video.name} />
        </label>
        <span class="hint">{formatBytes(video.size)}</span>
        <Button icon={ChevronUp} label="Move {video.name} up" disabled={index === 0} onclick={() => moveUp(index)} />
      </div>
    {/each}
  </div>
  <ul class="stack">
    {#each choices as { use, title, about } (use)}
      <li class="choice">
        <button
          class="covering"
          aria-describedby="{id}-{use}"
          data-autofocus={use === 'join' || undefined}
          onclick={() => opening.several?.choose({ use, videos: use === 'open' ? [one] : videos })}
        >
          {title}
        </button>
        <span id="{id}-{use}" class="hint">{about}</span>
      </li>
    {/each}
  </ul>
</Dialog>

<style>
  .videos {
    max-height: 30dvh;
    overflow-y: auto;
  }

  .videos .hint {
    flex: none;
  }

  li {
    position: relative;
  }

  .covering {
    font-weight: 600;
  }
</style>
