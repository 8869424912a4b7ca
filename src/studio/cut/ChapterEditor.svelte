<script lang="ts">
  import { service } from '../state/engine.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import ChapterList from '../timeline/ChapterList.svelte';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import { chaptersAtRanges } from './lists.svelte.ts';

  const hasOwn = openVideo().info.chapters.length > 0;
  const task = new Task();
  const missing = $derived(
    chaptersAtRanges().filter(({ frame }) => !project.chapters.some((chapter) => chapter.frame === frame)),
  );

  const adopt = () => task.run(async () => project.edit({ chapters: await service('cutLists').sourceChapters() }));
  const addMissing = () =>
    project.edit({ chapters: [...project.chapters, ...missing].sort((a, b) => a.frame - b.frame) });
</script>

<ChapterList>
  {#snippet tools()}
    {#if hasOwn && project.chapters.length === 0}<div>
        <Button onclick={adopt}>Edit the file's chapters</Button>
      </div>{/if}
    {#if missing.length > 0}<div><Button onclick={addMissing}>Add one at each range</Button></div>{/if}
    {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {/snippet}
</ChapterList>
