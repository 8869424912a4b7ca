<script lang="ts">
  import { playhead, timeOf } from '../state/playhead.svelte.ts';
  import { formatTime } from '../ui/format.ts';

  const { frame }: { frame: number } = $props();
</script>

<button title="Go to frame {frame}, {formatTime(timeOf(frame))}" onclick={() => playhead.seek(frame)}>
  <span class="unseen">Go to frame</span>
  {frame}
</button>

<style>
  button {
    position: relative;
    flex: none;
    min-width: 28px;
    height: 24px;
    padding: 0 6px;
    border-radius: var(--radius);

    &:hover {
      background: var(--hover);
    }
  }
</style>
