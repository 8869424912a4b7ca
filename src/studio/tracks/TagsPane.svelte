<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { SimpleTag, Tag } from '../../matroska/model.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { formatBytes } from '../../platform/bytes.ts';
  import { stemOf } from '../../platform/folders.ts';
  import { writeTags } from '../../project/metadata.ts';
  import { tagsToXml } from '../../sidecars/tags.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { saveText } from '../state/save-text.ts';
  import Button from '../ui/Button.svelte';
  import Select from '../ui/Select.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { changeTrack, tagsOfRow, trackRows, wholeFileTags } from './edit-tracks.ts';
  import { importTags } from './errands.svelte.ts';
  import { locate, outline } from './outline.ts';
  import Pane from './Pane.svelte';
  import { KIND_NAMES } from './words.ts';

  const tracks = $derived(trackRows().filter(({ kept }) => kept));
  let chosen = $state<string>();
  const track = $derived(tracks.find(({ key }) => key === chosen));
  const tags = $derived(track ? tagsOfRow(track) : wholeFileTags());
  const lines = $derived(tags.flatMap((tag, group) => outline(tag.simple).map((line) => ({ ...line, group }))));
  const targets = $derived([
    { value: undefined, label: 'The whole file' },
    ...tracks.map(({ key, track: { type, codec } }, index) => ({
      value: key,
      label: `Track ${index + 1}: ${KIND_NAMES[type]}, ${codec}`,
    })),
  ]);
  /** The file's and every track's. A track with no UID of its own goes by its place. */
  const allTags = $derived([
    ...wholeFileTags(),
    ...tracks.flatMap((row, index) =>
      tagsOfRow(row).map((tag) => ({
        ...tag,
        targets: { ...tag.targets, trackUids: [row.track.uid ?? BigInt(index + 1)] },
      })),
    ),
  ]);

  const save = () =>
    opening.queue(() => saveText(`${stemOf(project.inputs[0])} tags.xml`, tagsToXml(track ? tags : allTags)));

  function scopeOf({ targets: { editionUids, chapterUids, attachmentUids } }: Tag): string | undefined {
    if (chapterUids?.some(Boolean)) return 'Of a chapter';
    if (editionUids?.some(Boolean)) return 'Of an edition';
    return attachmentUids?.some(Boolean) ? 'Of an attachment' : undefined;
  }

  function edit(change: (all: Tag[]) => void, gesture?: string) {
    const copy = structuredClone(tags);
    change(copy);
    const filled = copy.filter(({ simple }) => simple.length > 0);
    if (track) changeTrack(track, { tags: writeTags(filled) }, gesture);
    else project.edit({ tags: writeTags(filled) }, gesture);
  }

  /** Without `change`, it removes the tag. */
  function editLine({ group, path }: (typeof lines)[number], change?: Partial<SimpleTag>) {
    edit(
      (all) => {
        const [siblings, index] = locate(all[group].simple, path);
        if (change) Object.assign(siblings[index], change);
        else siblings.splice(index, 1);
      },
      change && [group, path, Object.keys(change)].join(),
    );
  }
</script>

<Pane>
  {#snippet tools()}
    <Select aria-label="Tags of" options={targets} bind:value={() => track?.key, (next) => (chosen = next)} />
    <Button
      icon={Plus}
      onclick={() => edit((all) => all.push({ targets: { typeValue: 50 }, simple: [{ name: 'COMMENT', value: '' }] }))}
    >
      Add tag
    </Button>
    <Button icon={FolderOpen} onclick={() => importTags((added) => edit((all) => all.push(...added)))}>Import</Button>
    <span class="grow"></span>
    {#if (track ? tags : allTags).length > 0}<Button kind="quiet" icon={Download} onclick={save}>Save XML</Button>{/if}
    {#if lines.length > 0}<Button kind="quiet" onclick={() => edit((all) => all.splice(0))}>Remove all</Button>{/if}
  {/snippet}

  {#if lines.length > 0}
    <table aria-label="Tags">
      <thead>
        <tr><th class="name">Name</th><th>Value</th><th class="control"><span class="unseen">Remove</span></th></tr>
      </thead>
      <tbody>
        {#each lines as line, index (index)}
          {@const { name, value } = line.item}
          {@const scope = scopeOf(tags[line.group])}
          <tr>
            <td style:padding-left="{4 + 20 * (line.path.length - 1)}px">
              <ValueField
                bare
                required
                label="Name of tag {index + 1}"
                syntax={anyText}
                value={name}
                onchange={(text) => text && editLine(line, { name: text })}
              />
            </td>
            <td>
              {#if value instanceof Uint8Array}
                <span class="soft">Binary, {formatBytes(value.length)}</span>
              {:else}<ValueField
                  bare
                  label="Value of tag {index + 1}"
                  syntax={anyText}
                  {value}
                  onchange={(text = '') => editLine(line, { value: text })}
                >
                  {#if scope}<span class="hint">{scope}</span>{/if}
                </ValueField>
              {/if}
            </td>
            <td><Button icon={X} label="Remove tag {index + 1}" onclick={() => editLine(line)} /></td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:else}
    <p class="nothing">No tags. They hold facts such as the director, the year or the source.</p>
  {/if}
</Pane>

<style>
  .name {
    width: 32%;
  }

  .control {
    width: 36px;
  }
</style>
