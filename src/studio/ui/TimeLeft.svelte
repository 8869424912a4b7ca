<!-- @component How far some work has got and, once its pace is known, how long it has to go. -->
<script lang="ts">
  import { formatDuration } from './format.ts';

  /** Before this, the pace is mostly that of starting up. */
  const SETTLING_MS = 1500;

  const { fraction }: { fraction: number } = $props();
  let start = { time: 0, fraction: Infinity };

  const left = $derived.by(() => {
    const time = performance.now();
    if (fraction < start.fraction) start = { time, fraction };
    const [taken, done] = [time - start.time, fraction - start.fraction];
    return taken > SETTLING_MS && done > 0 ? ((taken / done) * (1 - fraction)) / 1000 : undefined;
  });
</script>

<span class="hint">{Math.floor(100 * fraction)}%{left === undefined ? '' : `, ${formatDuration(left)} left`}</span>

<style>
  span {
    white-space: nowrap;
  }
</style>
