<!-- @component One shared part: its frames, the file that it is played from, and its creditless version. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { untrack } from 'svelte';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import type { Progress as ExportProgress } from '../../output/progress.ts';
  import { MAX_TEXT } from '../../project/limits.ts';
  import type { Link, SharedPart } from '../../project/schema.ts';
  import { service } from '../state/engine.ts';
  import { pickFiles } from '../state/picking.ts';
  import { project } from '../state/project.svelte.ts';
  import { saveFile } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import { isKept, withEnd } from '../timeline/edits.ts';
  import FrameBox from '../timeline/FrameBox.svelte';
  import Button from '../ui/Button.svelte';
  import { formatDuration } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import ValueField from '../ui/ValueField.svelte';

  const { part, index }: { part: SharedPart; index: number } = $props();
  const task = new Task();
  let progress = $state.raw<ExportProgress>();
  let warnings = $state.raw<readonly string[]>([]);
  $effect(() => () => task.cancel());

  // An episode that cannot be planned says so in its export, and has nothing to compare.
  const comparing = new Task();
  let misfits = $state.raw<readonly string[]>([]);
  const links = $derived(JSON.stringify([part.file, part.creditless]));
  $effect(() => {
    void links;
    untrack(async () => {
      const compare = (signal: AbortSignal) => service('cut').misfits(project.draft, part, signal);
      misfits = (part.file && (await comparing.run(compare))) || [];
    });
    return () => comparing.cancel();
  });

  const all = $derived(project.recipe.shared ?? []);
  const change = (changes: Partial<SharedPart>, gesture?: symbol) =>
    project.edit({ shared: all.with(index, { ...part, ...changes }) }, gesture);

  const choose = (key: 'file' | 'creditless') =>
    task.run(async () => {
      const [picked] = await pickFiles({ multiple: false });
      if (picked) change({ [key]: await service('cut').link(picked) });
    });

  async function exportOnce() {
    const name = typeof part.file === 'string' ? part.file : `${part.title.replace(/[\\/:*?"<>|\p{Cc}]/gu, '_')}.mkv`;
    const tell = (news: ExportProgress) => void (progress = task.running ? news : undefined);
    const saved = await task.run((signal) =>
      saveFile(name, (handle) => service('cut').exportSharedPart(project.draft, part, handle, signal, tell)),
    );
    progress = undefined;
    warnings = saved?.result.warnings ?? [];
    if (saved) change({ file: saved.result.link });
  }
</script>

{#snippet linked(key: 'file' | 'creditless', words: string, link: Exclude<Link, string>)}
  <div class="row tight">
    <span class="grow one-line" title={link.name}><span class="soft">{words}</span> {link.name}</span>
    <Button icon={X} label="Unlink {link.name}" onclick={() => change({ [key]: undefined })} />
  </div>
{/snippet}

<li class="stack">
  <div class="row tight">
    <div class="grow">
      <ValueField
        label="Name of shared part {index + 1}"
        syntax={anyText}
        value={part.title}
        maxlength={MAX_TEXT}
        narrow
        required
        onchange={(title, gesture) => change({ title }, gesture)}
      />
    </div>
    {#each ['First', 'Last'] as name, end (name)}
      <FrameBox
        label="{name} frame of {part.title}"
        frame={part.range[end]}
        onchange={(frame) => change({ range: withEnd(part.range, end, frame) })}
      />
    {/each}
    <Button
      icon={X}
      label="Stop sharing {part.title}"
      disabled={task.running}
      onclick={() => project.edit({ shared: all.toSpliced(index, 1) })}
    />
  </div>
  {#if task.running}
    <Progress label="Exporting {part.title}" fraction={progress && progress.frames / progress.totalFrames} />
    <div class="row">
      <span class="hint grow">{progress?.secondsLeft ? `${formatDuration(progress.secondsLeft)} left` : ''}</span>
      <Button onclick={() => task.cancel()}>Cancel</Button>
    </div>
  {:else if typeof part.file === 'object'}
    {@render linked('file', 'Plays from', part.file)}
  {:else}
    <div class="row">
      <Button onclick={exportOnce}>Export it once</Button>
      <Button kind="quiet" onclick={() => choose('file')}>Use its file</Button>
    </div>
  {/if}
  {#if typeof part.creditless === 'object'}
    {@render linked('creditless', 'Creditless:', part.creditless)}
  {:else if part.file && !task.running}
    <div><Button onclick={() => choose('creditless')}>Add a creditless version</Button></div>
  {/if}
  {#if !isKept(project.trims, part.range)}
    <Notice kind="warning">Some of these frames are cut. Keep them, or stop sharing them.</Notice>
  {/if}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#each [...misfits, ...warnings] as warning, place (place)}<Notice kind="warning">{warning}</Notice>{/each}
</li>

<style>
  li {
    gap: var(--space-1);
    padding: var(--space-2);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--raised);
  }

  .tight {
    position: relative;
    gap: 2px;
    margin-right: -4px;
  }
</style>
