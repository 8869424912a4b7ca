<!-- @component The UID of another Matroska file, typed or read from that file. -->
<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import { segmentUid } from '../../dialects/mkvmerge/options/syntax.ts';
  import Button from '../ui/Button.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { pickSegment } from './errands.svelte.ts';

  interface Props {
    label: string;
    value: string | undefined;
    onchange: (uid: string | undefined, gesture?: symbol) => void;
  }

  const { label, value, onchange }: Props = $props();

  const hexUid = {
    ...segmentUid,
    expected: '32 hexadecimal digits',
    parse: (text: string) => (text.startsWith('=') ? undefined : segmentUid.parse(text)),
  };
</script>

<ValueField {label} syntax={hexUid} {value} {onchange} placeholder="Segment UID">
  <Button icon={FolderOpen} label="{label}: choose a file" onclick={() => pickSegment(onchange)} />
</ValueField>
