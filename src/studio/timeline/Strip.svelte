<!-- @component The whole source from left to right, in little height. -->
<script lang="ts">
  import Scrubber from './Scrubber.svelte';
  import { Zoom } from './zoom.svelte.ts';

  const whole = new Zoom();
</script>

<div><Scrubber zoom={whole} /></div>

<style>
  div {
    --film-height: 46px;
    --waveform-height: 20px;
  }
</style>
