<!-- @component Gives the output the fonts that its styled subtitles use, and no others. -->
<script lang="ts">
  import type { WebFolder } from '../../platform/folders.ts';
  import type { FontReport, InstalledFonts } from '../services/fonts.ts';
  import type { Draft } from '../services/types.ts';
  import { attach } from '../state/adding.svelte.ts';
  import { service } from '../state/engine.ts';
  import { tidied, withoutFiles } from '../state/inputs.ts';
  import { askForInstalledFonts, hasInstalledFonts } from '../state/installed-fonts.ts';
  import { pickFolder } from '../state/picking-folders.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Progress from '../ui/Progress.svelte';

  const MOST_SHOWN = 20;

  const task = new Task();
  let folders: WebFolder[] = [];
  let installed: InstalledFonts | undefined;
  /** It holds only for the draft that it led to. */
  let result = $state.raw<{ report: FontReport; draft: Draft }>();

  async function find(signal: AbortSignal) {
    const before = project.draft;
    const files = new Map(before.files.map((file) => [file.name, file]));
    const report = await service('fonts').find(before, files, folders, signal, installed);
    if (!report) return;
    // The report's recipe is the one that it was given, less the unused fonts.
    if (project.draft !== before) return find(signal);
    const kept = report.recipe.attachments ?? [];
    const unused = (before.recipe.attachments ?? [])
      .map(({ file }) => file)
      .filter((name) => !kept.some(({ file }) => file === name));
    const gesture = Symbol();
    project.editDraft({ ...withoutFiles(before, unused), recipe: tidied(report.recipe) }, gesture);
    attach(report.added, gesture);
    result = { report, draft: project.draft };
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
  {:else if result?.draft === project.draft}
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
      {countOf(result.report.added.length, 'font')} added. Any that are not used are left out.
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
