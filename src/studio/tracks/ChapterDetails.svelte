<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { fromHex, toHex } from '../../matroska/bytes.ts';
  import type { Chapter } from '../../matroska/model.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import Button from '../ui/Button.svelte';
  import Check from '../ui/Check.svelte';
  import Panel from '../ui/Panel.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import SegmentField from './SegmentField.svelte';
  import { spokenLanguage } from '../ui/languages.ts';

  interface Props {
    chapter: Chapter;
    edit: (change: (chapter: Chapter) => void, gesture?: string) => void;
    onnest: () => void;
    onshift: (step: number) => void;
  }

  const { chapter, edit, onnest, onshift }: Props = $props();
</script>

<Panel title="Chapter">
  {#snippet actions()}
    <Button icon={ChevronUp} label="Move the chapter up" onclick={() => onshift(-1)} />
    <Button icon={ChevronDown} label="Move the chapter down" onclick={() => onshift(1)} />
  {/snippet}
  {#each chapter.names as name, index (index)}
    <ValueField
      label={index === 0 ? 'Name' : `Name ${index + 1}`}
      syntax={anyText}
      value={name.text}
      onchange={(text = '') => edit(({ names }) => (names[index].text = text), `text ${index}`)}
    >
      {#if index > 0}<Button
          icon={X}
          label="Remove name {index + 1}"
          onclick={() => edit(({ names }) => names.splice(index, 1))}
        />{/if}
    </ValueField>
    <ValueField
      label={index === 0 ? 'Language' : `Language ${index + 1}`}
      placeholder="Not set"
      syntax={spokenLanguage}
      value={name.languages?.at(0)}
      onchange={(language = 'und') => edit(({ names }) => (names[index].languages = [language]), `language ${index}`)}
    />
  {/each}
  <SegmentField
    label="Play from"
    value={chapter.segmentUid && toHex(chapter.segmentUid)}
    onchange={(uid) => edit((each) => (each.segmentUid = uid ? fromHex(uid) : undefined))}
  />
  {#if chapter.segmentUid}<p class="hint">
      Only an ordered edition plays other files. The times are those of that file.
    </p>{/if}
  <Check label="Hidden from the menu" checked={chapter.hidden} onchange={(on) => edit((each) => (each.hidden = on))} />
  <Check label="Enabled" checked={chapter.enabled ?? true} onchange={(on) => edit((each) => (each.enabled = on))} />
  <div class="row">
    <Button icon={Plus} onclick={() => edit(({ names }) => names.push({ text: '' }))}>Add name</Button>
    <Button icon={CornerDownRight} onclick={onnest}>Add within</Button>
  </div>
</Panel>
