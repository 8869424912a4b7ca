<script lang="ts">
  import { opening } from '../state/opening.svelte.ts';
  import Bitmap from '../ui/Bitmap.svelte';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import TimeLeft from '../ui/TimeLeft.svelte';

  const { catchingUp } = opening;
  const task = $derived(!opening.task.running && (catchingUp.running || catchingUp.error) ? catchingUp : opening.task);
  /** Catching up is mostly too quick to show. */
  const activity = $derived(
    task === catchingUp ? opening.news.file && `Opening ${opening.news.file}` : opening.activity,
  );
</script>

{#if task.running && activity}
  <div class="working stack">
    <div class="row">
      <span class="grow one-line" role="status">{activity}…</span>
      {#if opening.news.progress !== undefined}<TimeLeft fraction={opening.news.progress} />{/if}
      <Button kind="quiet" onclick={() => task.cancel()}>Cancel</Button>
    </div>
    <Progress label={activity} fraction={opening.news.progress} />
    {#if opening.news.poster}
      {@const { bitmap, rotation } = opening.news.poster}
      <div class="poster" style:rotate="{-rotation}deg"><Bitmap {bitmap} /></div>
    {/if}
  </div>
{:else if task.error ?? opening.remark}
  <Notice kind={task.error ? 'error' : 'warning'}>
    <span class="lines">{task.error ?? opening.remark}</span>
    {#snippet actions()}<Button onclick={() => opening.dismiss()}>Dismiss</Button>{/snippet}
  </Notice>
{/if}

<style>
  .working {
    padding: var(--space-2) var(--space-3) var(--space-3);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--panel);
    text-align: start;
  }

  .lines {
    white-space: pre-line;
  }

  .poster {
    justify-self: center;
    width: 200px;
    height: 200px;

    :global(canvas) {
      object-fit: contain;
    }
  }
</style>
