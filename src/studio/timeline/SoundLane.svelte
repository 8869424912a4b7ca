<!-- @component The loudness of the whole source, under its thumbnails. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import Waveform from '../cut/Waveform.svelte';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { Task } from '../state/task.svelte.ts';

  const total = playhead.last + 1;
  const listening = new Task();
  let peaks = $state.raw<Uint8Array>();
  let width = $state(0);

  onMount(() => {
    const show = (found?: Uint8Array) => void (peaks = found ?? peaks);
    void listening.run((signal) => service('cut').waveform(signal, show)).then(show);
    return () => listening.cancel();
  });
</script>

<div bind:clientWidth={width}>
  <Waveform zoom={{ first: 0, count: total, total }} {width} overview={{ peaks, listening }} />
</div>

<style>
  div {
    --waveform-height: 20px;
    margin-top: 2px;
    overflow: hidden;
    border-radius: 4px;
  }
</style>
