<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import X from '@lucide/svelte/icons/x';
  import { safeName } from '../../platform/file-names.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { formatBytes } from '../../platform/bytes.ts';
  import type { Recipe } from '../../project/schema.ts';
  import type { NewAttachment } from '../../project/schema/files.ts';
  import { service } from '../state/engine.ts';
  import { unlessEmpty, withoutFiles } from '../state/inputs.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { type Input, project } from '../state/project.svelte.ts';
  import { saveFile } from '../state/saving.ts';
  import Button from '../ui/Button.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { trackRows } from './edit-tracks.ts';
  import { attachFiles } from './errands.svelte.ts';
  import FontFinder from './FontFinder.svelte';
  import Pane from './Pane.svelte';

  const added = $derived(project.recipe.attachments ?? []);
  const inputs = $derived(project.sequences.flat().filter(({ media }) => media.attachments.length > 0));
  const inherited = $derived(
    inputs.flatMap((source) => source.media.attachments.map((facts, index) => ({ source, facts, index }))),
  );
  const isStyled = $derived(trackRows().some(({ kept, track }) => kept && /^(ASS|SSA)$/.test(track.codec)));

  function isKept(input: Input, index: number): boolean {
    const { keep, inputs: settings } = project.recipe;
    const own = settings?.[input.name]?.attachments;
    if (own === false || (keep?.attachments === false && project.sequences[0].includes(input))) return false;
    return !own?.except?.some((each) => each === index + 1 || each === input.media.attachments[index].name);
  }

  /** An attachment goes by its name, unless its file has two of that name. */
  function keeping(keeps: (input: Input, index: number) => boolean): Partial<Recipe> {
    const { keep, inputs: settings } = project.recipe;
    const changed = inputs.map((input) => {
      const names = input.media.attachments.map(({ name }) => name);
      const except = names.flatMap((name, index) => {
        if (keeps(input, index)) return [];
        return names.indexOf(name) === names.lastIndexOf(name) ? name : index + 1;
      });
      const old = settings?.[input.name];
      const attachments = unlessEmpty({ ...old?.attachments, except: except.length > 0 ? except : undefined });
      return [input.name, unlessEmpty({ ...old, attachments })];
    });
    return {
      keep: keep && unlessEmpty({ ...keep, attachments: undefined }),
      inputs: unlessEmpty({ ...settings, ...Object.fromEntries(changed) }),
    };
  }

  const toggle = (source: Input, place: number) =>
    project.edit(keeping((input, index) => isKept(input, index) !== (input === source && index === place)));

  const set = (index: number, changes: Partial<NewAttachment>, gesture: symbol) =>
    project.edit({ attachments: added.with(index, { ...added[index], ...changes }) }, gesture);

  function dropAll() {
    const gesture = Symbol();
    project.editDraft(
      withoutFiles(
        project.draft,
        added.map(({ file }) => file),
      ),
      gesture,
    );
    project.edit(
      keeping(() => false),
      gesture,
    );
  }

  function extract({ name, media }: Input, index: number) {
    return opening.queue(async () => {
      await saveFile(safeName(media.attachments[index].name, 'attachment'), (handle) =>
        service('tracks').saveAttachment(project.draft, name, index, handle),
      );
    });
  }
</script>

{#snippet fonts()}<FontFinder />{/snippet}

<Pane side={isStyled ? fonts : undefined}>
  {#snippet tools()}
    <Button icon={Paperclip} onclick={() => attachFiles()}>Attach files</Button>
    <span class="grow"></span>
    {#if inherited.length + added.length > 0}<Button kind="quiet" onclick={dropAll}>Keep none</Button>{/if}
  {/snippet}

  {#if inherited.length + added.length > 0}
    <table aria-label="Attachments">
      <thead>
        <tr>
          <th class="control"><span class="unseen">Keep</span></th>
          <th>Name</th>
          <th>Description</th>
          <th class="type">Type</th>
          <th class="size">Size</th>
          <th class="control"><span class="unseen">Action</span></th>
        </tr>
      </thead>
      <tbody>
        {#each added as { file, name, description, mimeType }, index (file)}
          {@const content = project.fileNamed(file)}
          <tr>
            <td class="soft"><Paperclip size={15} aria-hidden="true" /></td>
            <td>
              <ValueField
                bare
                label="Name of {file}"
                placeholder={file}
                syntax={anyText}
                value={name ?? file}
                onchange={(text, gesture) => set(index, { name: text }, gesture)}
              />
            </td>
            <td>
              <ValueField
                bare
                label="Description of {file}"
                syntax={anyText}
                value={description}
                onchange={(text, gesture) => set(index, { description: text }, gesture)}
              />
            </td>
            <td class="soft one-line type">
              {#await mimeType ?? (content && service('tracks').mimeTypeOf(content)) then type}{type}{:catch}Unreadable{/await}
            </td>
            <td class="soft">{formatBytes(content?.size ?? 0)}</td>
            <td>
              <Button
                icon={X}
                label="Remove {file}"
                onclick={() => project.editDraft(withoutFiles(project.draft, [file]))}
              />
            </td>
          </tr>
        {/each}
        {#each inherited as { source, facts, index } (`${index}:${source.name}`)}
          <tr>
            <td>
              <input
                type="checkbox"
                aria-label="Keep {facts.name}"
                checked={isKept(source, index)}
                onchange={() => toggle(source, index)}
              />
            </td>
            <td class="one-line">{facts.name}</td>
            <td class="soft one-line">{facts.description || `From ${source.name}`}</td>
            <td class="soft one-line type">{facts.mimeType}</td>
            <td class="soft">{formatBytes(facts.size)}</td>
            <td><Button icon={Download} label="Extract {facts.name}" onclick={() => extract(source, index)} /></td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else}
    <p class="nothing">No attachments. Attach the fonts that styled subtitles use, or a cover picture.</p>
  {/if}
</Pane>

<style>
  .control {
    width: 36px;
  }

  .type {
    width: 22%;
  }

  @media (width < 640px) {
    .type {
      display: none;
    }
  }

  .size {
    width: 80px;
  }

  input,
  td > :global(svg) {
    display: block;
  }
</style>
