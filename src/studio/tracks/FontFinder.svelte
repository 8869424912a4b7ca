<!-- @component Gives the output the fonts that its styled subtitles use, and no others. -->
<script lang="ts">
  import type { WebFolder } from '../../platform/folders.ts';
  import type { FontReport, InstalledFonts } from '../services/fonts.ts';
  import { service } from '../state/engine.ts';
  import { askForInstalledFonts, hasInstalledFonts } from '../state/installed-fonts.ts';
  import { pickFolder } from '../state/picking-folders.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Progress from '../ui/Progress.svelte';
  import { desk } from './desk.svelte.ts';
  import { type Draft, playOrder } from './draft.ts';
  import { describeAttachments } from './read-files.ts';
  import { toJob } from './to-plan.ts';

  const MOST_SHOWN = 20;

  const task = new Task();
  let folders: WebFolder[] = [];
  let installed: InstalledFonts | undefined;
  /** It holds only for the draft that it led to. */
  let result = $state.raw<{ report: FontReport; draft: Draft; dropped: number }>();

  async function find(signal: AbortSignal) {
    const before = desk.draft;
    const report = await service('fonts').find(
      toJob(before, '', desk.files).plan,
      desk.files,
      folders,
      signal,
      installed,
    );
    if (!report) return;
    const { unusedFiles, inherited } = report;
    const added = await describeAttachments(report.added);
    // The report counts files and attachments as they were.
    if (desk.draft !== before) return find(signal);
    desk.edit((draft) => {
      draft.attachments = [...draft.attachments.filter(({ file }) => !unusedFiles.includes(file)), ...added];
      for (const [index, source] of playOrder(draft).entries()) {
        const { used, unused } = inherited[index];
        const others = source.droppedAttachments.filter((place) => !used.includes(place) && !unused.includes(place));
        source.droppedAttachments = [...others, ...unused];
      }
    });
    result = {
      report,
      draft: desk.draft,
      dropped: unusedFiles.length + inherited.flatMap(({ unused }) => unused).length,
    };
  }

  async function lookInFolder(signal: AbortSignal) {
    const folder = await pickFolder();
    if (!folder) return;
    folders = [...folders, folder];
    await find(signal);
  }

  async function lookAmongInstalled(signal: AbortSignal) {
    installed = await askForInstalledFonts();
    await find(signal);
  }

  $effect(() => () => task.cancel());
</script>

<Panel title="Fonts of the subtitles">
  <p class="hint">Keeps the fonts that the subtitles really use, drops the others, and tells you what is missing.</p>
  <fieldset class="stack" disabled={task.running} aria-label="Where to look">
    <Button kind="primary" onclick={() => task.run(find)}>Find the fonts</Button>
    <Button onclick={() => task.run(lookInFolder)}>Look in a folder too</Button>
    {#if hasInstalledFonts()}<Button onclick={() => task.run(lookAmongInstalled)}>
        Look among installed fonts too
      </Button>{/if}
  </fieldset>
  {#if task.running}
    <Progress label="Finding fonts" />
    <Button kind="quiet" onclick={() => task.cancel()}>Cancel</Button>
  {:else if task.error}
    <Notice kind="error">{task.error}</Notice>
  {:else if result?.draft === desk.draft}
    <ul class="stack" aria-label="Fonts in use">
      {#each result.report.fonts as { style, file, lacks }, index (index)}
        <li>
          <p>{style}</p>
          <p class={file ? 'hint' : 'fault'}>{file ?? 'Not found'}</p>
          {#if lacks.length > 0}
            <p class="fault">
              No glyph for {lacks.slice(0, MOST_SHOWN).join(' ')}{lacks.length > MOST_SHOWN ? ' …' : ''}
            </p>
          {/if}
        </li>
      {/each}
    </ul>
    <p class="hint" role="status">
      {countOf(result.report.added.length, 'font')} added, {result.dropped} left out as unused.
    </p>
  {/if}
</Panel>

<style>
  li {
    overflow-wrap: anywhere;
  }

  .fault {
    color: var(--warning);
    font-size: var(--text-small);
  }
</style>
