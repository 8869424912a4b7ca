<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import X from '@lucide/svelte/icons/x';
  import { safeName } from '../../platform/file-names.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { formatBytes } from '../../platform/bytes.ts';
  import { service } from '../state/engine.ts';
  import { saveFile } from '../state/saving.ts';
  import Button from '../ui/Button.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { desk } from './desk.svelte.ts';
  import { type DraftSource, factsOf, sourceOf } from './draft.ts';
  import FontFinder from './FontFinder.svelte';
  import Pane from './Pane.svelte';
  import { attachFiles } from './read-files.ts';

  const inherited = $derived(
    desk.draft.sources.flatMap((source) => source.facts.attachments.map((facts, index) => ({ source, facts, index }))),
  );

  const isStyled = $derived(
    desk.draft.tracks.some((track) => track.kept && /^(ASS|SSA)$/.test(factsOf(desk.draft, track).codec)),
  );

  function toggle({ name, droppedAttachments: dropped }: DraftSource, index: number) {
    const next = dropped.includes(index) ? dropped.filter((other) => other !== index) : [...dropped, index];
    desk.edit((draft) => (sourceOf(draft, name).droppedAttachments = next));
  }

  function dropAll() {
    desk.edit((draft) => {
      draft.attachments = [];
      for (const source of draft.sources) source.droppedAttachments = [...source.facts.attachments.keys()];
    });
  }

  function extract({ name, charset, facts }: DraftSource, index: number) {
    const suggestion = safeName(facts.attachments[index].name, 'attachment');
    return desk.task.run(() =>
      saveFile(suggestion, (handle) => service('mux').saveAttachment(desk.files, { name, charset, index }, handle)),
    );
  }
</script>

{#snippet fonts()}<FontFinder />{/snippet}

<Pane side={isStyled ? fonts : undefined}>
  {#snippet tools()}
    <Button icon={Paperclip} onclick={() => attachFiles()}>Attach files</Button>
    <span class="grow"></span>
    {#if inherited.length + desk.draft.attachments.length > 0}<Button kind="quiet" onclick={dropAll}>
        Keep none
      </Button>{/if}
  {/snippet}

  {#if inherited.length + desk.draft.attachments.length > 0}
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
        {#each desk.draft.attachments as { file, name, description, facts }, index (file)}
          <tr>
            <td class="soft"><Paperclip size={15} aria-hidden="true" /></td>
            <td>
              <ValueField
                bare
                label="Name of {file}"
                placeholder={facts.name}
                syntax={anyText}
                value={name ?? facts.name}
                onchange={(text) => desk.edit(({ attachments }) => (attachments[index].name = text), `name ${file}`)}
              />
            </td>
            <td>
              <ValueField
                bare
                label="Description of {file}"
                syntax={anyText}
                value={description}
                onchange={(text) =>
                  desk.edit(({ attachments }) => (attachments[index].description = text), `description ${file}`)}
              />
            </td>
            <td class="soft one-line">{facts.mimeType}</td>
            <td class="soft">{formatBytes(facts.size)}</td>
            <td>
              <Button
                icon={X}
                label="Remove {file}"
                onclick={() => desk.edit(({ attachments }) => attachments.splice(index, 1))}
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
                checked={!source.droppedAttachments.includes(index)}
                onchange={() => toggle(source, index)}
              />
            </td>
            <td class="one-line">{facts.name}</td>
            <td class="soft one-line">{facts.description || `From ${source.name}`}</td>
            <td class="soft one-line">{facts.mimeType}</td>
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

  .size {
    width: 80px;
  }

  input,
  td > :global(svg) {
    display: block;
  }
</style>
