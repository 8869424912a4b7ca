<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Link from '@lucide/svelte/icons/link';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Chapter, Edition } from '../../matroska/model.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { stemOf } from '../../platform/folders.ts';
  import { writeChapters } from '../../sidecars/chapters.ts';
  import { guessedChapters } from '../state/adding.svelte.ts';
  import { chapterNamer } from '../state/chapter-marks.ts';
  import { chapters } from '../state/chapters.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { saveText } from '../state/save-text.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Select from '../ui/Select.svelte';
  import { clock } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';
  import ChapterDetails from './ChapterDetails.svelte';
  import EditionDetails from './EditionDetails.svelte';
  import EncodingMenu from './EncodingMenu.svelte';
  import { importChapters, recodeChapters } from './errands.svelte.ts';
  import { locate, outline } from './outline.ts';
  import Pane from './Pane.svelte';

  /** A table of every one of a thousand chapters would make each edit slow. */
  const PAGE = 50;

  const editions = $derived(chapters.editions);
  let chosen = $state(0);
  const place = $derived(Math.max(Math.min(chosen, editions.length - 1), 0));
  const edition = $derived(editions.at(place));
  const lines = $derived(outline(edition?.chapters));
  let selectedPath = $state('0');
  const selected = $derived(lines.find(({ path }) => path.join() === selectedPath));

  let wantedPage = $state(0);
  const pages = $derived(Math.ceil(lines.length / PAGE));
  const page = $derived(Math.min(wantedPage, pages - 1));

  const editAll = (change: (all: Edition[]) => void, gesture?: string) => chapters.edit(change, gesture);

  const editEdition = (change: (each: Edition) => void, gesture?: string) =>
    editAll((all) => change((all[place] ??= { chapters: [] })), gesture && `${gesture} ${place}`);

  function editChapter(path: readonly number[], change: (chapter: Chapter) => void, gesture?: string) {
    editEdition(
      (each) => {
        const [siblings, index] = locate(each.chapters, path);
        change(siblings[index]);
      },
      gesture && `${gesture} ${path.join()}`,
    );
  }

  /** A new chapter starts where the one before it ends, or else a minute after that one starts, within the video. */
  function append(siblings: Chapter[], first: number) {
    const last = siblings.at(-1);
    const length = (project.video?.clip.seconds ?? Infinity) * 1e9;
    const later = (start: number) => start + Math.max(Math.min(60e9, Math.round((length - start) / 2e6) * 1e6), 0);
    siblings.push({
      start: last ? (last.end !== undefined && last.end < length ? last.end : later(last.start)) : first,
      names: [{ text: chapterNamer(lines.map(({ item }) => item.names.at(0)?.text ?? ''))() }],
    });
  }

  function addChapter() {
    editEdition((each) => append(each.chapters, 0));
    wantedPage = pages - 1;
  }

  function remove(path: readonly number[]) {
    editEdition((each) => {
      const [siblings, index] = locate(each.chapters, path);
      siblings.splice(index, 1);
    });
  }

  /** Swaps the selected chapter with a neighbour. In an ordered edition that changes what plays when. */
  function shift(path: readonly number[], step: number) {
    editEdition((each) => {
      const [siblings, index] = locate(each.chapters, path);
      if (!siblings[index + step]) return;
      siblings.splice(index + step, 0, ...siblings.splice(index, 1));
      selectedPath = path.with(-1, index + step).join();
    });
  }

  const save = (format: 'xml' | 'ogm', extension: string) =>
    opening.queue(() =>
      saveText(`${stemOf(project.inputs[0])} chapters.${extension}`, writeChapters(editions, format)),
    );
</script>

<Pane>
  {#snippet tools()}
    {#if editions.length > 1}
      <Select
        aria-label="Edition"
        options={editions.map((each, index) => ({
          value: index,
          label: each.names?.at(0)?.text ?? `Edition ${index + 1}`,
        }))}
        bind:value={() => place, (index) => (chosen = index)}
      />
    {/if}
    <Button icon={Plus} onclick={addChapter}>Add chapter</Button>
    <Button icon={FolderOpen} onclick={() => importChapters()}>Import</Button>
    {#if pages > 1}
      <Select
        aria-label="Chapters shown"
        options={Array.from({ length: pages }, (_, value) => ({
          value,
          label: `${value * PAGE + 1} to ${Math.min((value + 1) * PAGE, lines.length)} of ${lines.length}`,
        }))}
        bind:value={() => page, (to) => (wantedPage = to)}
      />
    {/if}
    <span class="grow"></span>
    {#if chapters.edited || project.recipe.keep?.chapters === false}<Button
        kind="quiet"
        onclick={() => chapters.reset()}
      >
        As in the files
      </Button>{/if}
    {#if editions.length > 0}
      <Button kind="quiet" icon={Download} onclick={() => save('xml', 'xml')}>Save XML</Button>
      <Button kind="quiet" icon={Download} onclick={() => save('ogm', 'txt')}>Save OGM</Button>
      <Button kind="quiet" onclick={() => editAll((all) => all.splice(0))}>Remove all</Button>
    {/if}
  {/snippet}
  {#snippet side()}
    {#if selected}
      {@const { item, path } = selected}
      <ChapterDetails
        chapter={item}
        edit={(change, gesture) => editChapter(path, change, gesture)}
        onnest={() => editChapter(path, (parent) => append((parent.children ??= []), parent.start))}
        onshift={(step) => shift(path, step)}
      />
    {/if}
    <EditionDetails
      {edition}
      edit={editEdition}
      ondefault={(on) => editAll((all) => all.forEach((each, index) => (each.default = on && index === place)))}
      onadd={() => editAll((all) => (chosen = all.push({ chapters: [] }) - 1))}
      onremove={() => editAll((all) => all.splice(place, 1))}
    />
  {/snippet}

  {#if guessedChapters.file && guessedChapters.encoding && guessedChapters.gave === JSON.stringify(project.recipe.editions)}
    {@const { name } = guessedChapters.file}
    {@const { encoding } = guessedChapters}
    <Notice>
      {name} does not state its encoding. If the names look wrong, choose another, which reads the file again.
      {#snippet actions()}<EncodingMenu file={name} {encoding} onchange={recodeChapters} />{/snippet}
    </Notice>
  {/if}
  {#if edition?.ordered && lines.some(({ item }) => item.end === undefined)}
    <Notice kind="warning">In an ordered edition every chapter needs an end, or players will skip it.</Notice>
  {/if}
  {#if lines.length > 0}
    <table aria-label="Chapters">
      <thead>
        <tr>
          <th>Name</th><th class="time">Start</th><th class="time">End</th><th class="marks">
            <span class="unseen">Remove</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {#each lines.slice(page * PAGE, (page + 1) * PAGE) as { item, path } (path.join())}
          {@const called = `chapter ${path.map((index) => index + 1).join('.')}`}
          <tr class={{ selected: item === selected?.item }} onfocusin={() => (selectedPath = path.join())}>
            <td style:padding-left="{4 + 20 * (path.length - 1)}px">
              <ValueField
                bare
                label="Name of {called}"
                syntax={anyText}
                value={item.names.at(0)?.text}
                onchange={(text = '') => editChapter(path, ({ names }) => (names[0] = { ...names[0], text }), 'name')}
              />
            </td>
            <td>
              <ValueField
                bare
                label="Start of {called}"
                syntax={clock}
                value={item.start}
                onchange={(start = 0) => editChapter(path, (chapter) => (chapter.start = start), 'start')}
              />
            </td>
            <td>
              <ValueField
                bare
                label="End of {called}"
                placeholder="At the next"
                syntax={clock}
                value={item.end}
                onchange={(end) => editChapter(path, (chapter) => (chapter.end = end), 'end')}
              />
            </td>
            <td>
              <div class="row soft">
                {#if item.hidden}<EyeOff size={14} role="img" aria-label="Hidden" />{/if}
                {#if item.segmentUid}<Link size={14} role="img" aria-label="Plays from another file" />{/if}
                <Button icon={X} label="Remove {called}" onclick={() => remove(path)} />
              </div>
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else}
    <p class="nothing">No chapters. Add one, or drop a Matroska XML or OGM chapter file.</p>
  {/if}
  {#if lines.length > 0 && project.recipe.trims}
    <p class="hint">These times are those of the uncut video. The export moves each chapter with its picture.</p>
  {/if}
</Pane>

<style>
  .time {
    width: 160px;
  }

  @media (width < 640px) {
    .time {
      width: 104px;
    }
  }

  .marks {
    width: 76px;
  }

  td .row {
    justify-content: end;
    gap: 6px;
  }
</style>
