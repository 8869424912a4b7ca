<script lang="ts">
  import type { Progress as Report } from '../../output/progress.ts';
  import { place } from '../state/place.svelte.ts';
  import { formatDuration } from '../ui/format.ts';
  import Progress from '../ui/Progress.svelte';

  const { report }: { report?: Report } = $props();
  const fraction = $derived(report?.fraction);

  const percent = $derived(Math.floor(100 * (fraction ?? 0)));
  const left = $derived.by(() => {
    if (report?.measured !== undefined) return `Measuring the sound: ${Math.floor(100 * report.measured)}%`;
    if (report?.subtitlesRead !== undefined) return `Reading the subtitles: ${Math.floor(100 * report.subtitlesRead)}%`;
    if (report?.checked !== undefined) return `Checking the file: ${Math.floor(100 * report.checked)}%`;
    if (fraction === 1) return 'Finishing the file…';
    return report?.secondsLeft === undefined ? 'Starting…' : `About ${formatDuration(report.secondsLeft)} left`;
  });
  const number = (value: number) => value.toLocaleString('en-GB', { maximumFractionDigits: value < 10 ? 1 : 0 });

  $effect(() => {
    place.percent = percent;
    return () => (place.percent = undefined);
  });
</script>

<div class="stack">
  <p class="row"><b class="grow">{percent}%</b>{left}</p>
  <Progress label="Export" {fraction} />
  <p class="row hint">
    <span class="grow">
      {#if report?.totalFrames}Frame {number(report.frames)} of {number(report.totalFrames)}{/if}
      {#if report?.isRefitting}· encoding some again to fit the size{/if}
      {#if report?.resumedFrames}· {number(report.resumedFrames)} kept from the earlier export{/if}
    </span>
    {#if report?.speed}{number(report.speed)} frames/s{/if}
  </p>
</div>

<style>
  div {
    padding-block: var(--space-2);
  }

  p {
    align-items: baseline;
  }

  b {
    font-size: 1.5rem;
    font-weight: 600;
  }
</style>
