<!-- @component A frame number to edit. Focusing it shows that frame. -->
<script lang="ts">
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { formatTime } from '../ui/format.ts';

  const { label, frame, onchange }: { label: string; frame: number; onchange: (frame: number) => void } = $props();
  let box: HTMLInputElement;

  function commit() {
    if (/^\d+$/.test(box.value.trim())) {
      playhead.seek(Number(box.value));
      onchange(playhead.frame);
    }
    box.value = String(frame);
  }

  function onfocus() {
    playhead.seek(frame);
    box.select();
  }
</script>

<input
  bind:this={box}
  aria-label={label}
  title={formatTime(timeOf(frame))}
  inputmode="numeric"
  autocomplete="off"
  style:width="calc({Math.max(3, String(playhead.last).length)}ch + 16px)"
  value={frame}
  {onfocus}
  onchange={commit}
  onkeydown={(event) => event.key === 'Enter' && box.blur()}
/>

<style>
  input {
    flex: none;
    padding-inline: 6px;
    text-align: end;
  }
</style>
