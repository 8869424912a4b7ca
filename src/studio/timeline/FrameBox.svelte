<!-- @component A frame to edit, by its number or its time. Focusing it shows that frame. Its row must be positioned. -->
<script lang="ts">
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import { formatTime } from '../ui/format.ts';
  import { frameIn } from '../ui/syntaxes.ts';
  import ValueField from '../ui/ValueField.svelte';

  const { label, frame, onchange }: { label: string; frame: number; onchange: (frame: number) => void } = $props();
  const syntax = $derived(frameIn(openVideo().times));

  function commit(to = frame) {
    playhead.seek(to);
    onchange(to);
  }

  function onfocus({ currentTarget: box }: { currentTarget: HTMLInputElement }) {
    playhead.seek(frame);
    box.select();
  }
</script>

<div style:width="calc({Math.max(3, String(playhead.last).length)}ch + 16px)">
  <ValueField
    {label}
    {syntax}
    value={frame}
    title={formatTime(timeOf(frame))}
    narrow
    lazy
    required
    {onfocus}
    onchange={commit}
    onkeydown={(event) => event.key === 'Enter' && event.currentTarget.blur()}
  />
</div>

<style>
  div {
    flex: none;

    :global(input) {
      padding-inline: 6px;
      text-align: end;
    }
  }
</style>
