<script lang="ts">
  import { startsOf } from '../../project/ranges.ts';
  import { chapters } from '../state/chapters.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import ChapterList from '../timeline/ChapterList.svelte';
  import Button from '../ui/Button.svelte';

  const starts = $derived(startsOf(project.trims));
  const canReset = $derived(project.recipe.editions !== undefined && project.ownEditions.length > 0);
</script>

<ChapterList>
  {#snippet tools()}
    {#if starts.some((start) => chapters.indexAt(start) < 0)}
      <div><Button onclick={() => chapters.addAt(starts)}>Add one at each range</Button></div>
    {/if}
    {#if canReset}<div><Button onclick={() => chapters.reset()}>Go back to the file's chapters</Button></div>{/if}
  {/snippet}
</ChapterList>
