<!-- @component A file's name on one line. One that is too long loses its middle, and keeps its episode's number. -->
<script lang="ts">
  import { endOfName } from './format.ts';

  const { name }: { name: string } = $props();
  const split = $derived(endOfName(name));
</script>

<span class="name" title={name}>
  <span class="start">{name.slice(0, split)}</span><span class="end">{name.slice(split)}</span>
</span>

<style>
  .name {
    display: inline-flex;
    min-width: 0;
    max-width: 100%;
    vertical-align: bottom;
  }

  .start,
  .end {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: pre;
  }

  /* The start gives way first, down to a few letters. */
  .start:not(:empty) {
    flex-shrink: 100000;
    min-width: 4ch;
  }
</style>
