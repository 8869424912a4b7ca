<!-- @component The first screen's picture: a combed disc, and the same disc made whole. -->
<script lang="ts">
  const RADIUS = 32;
  const LINES = 12;
  const COMB = 7;

  const rows = Array.from({ length: LINES }, (_, index) => {
    const y = ((2 * index + 1) / LINES - 1) * RADIUS;
    return { y, half: Math.sqrt(RADIUS ** 2 - y ** 2) - 2, shift: index % 2 ? COMB : -COMB };
  });
</script>

<svg viewBox="-116 -36 232 72" width="232" height="72" aria-hidden="true">
  {#each rows as { y, half, shift } (y)}
    <path class="combed" d="M{shift - 72 - half} {y}h{2 * half}" />
    <path class="whole" d="M{72 - half} {y}h{2 * half}" />
  {/each}
  <path class="arrow" d="M-8 0h22m-6-6 6 6-6 6" />
</svg>

<style>
  path {
    fill: none;
    stroke: var(--text-soft);
    stroke-linecap: round;
    stroke-linejoin: round;
    stroke-width: 3.4;
  }

  .combed {
    opacity: 0.6;
  }

  .whole {
    stroke: var(--accent);
  }

  .arrow {
    stroke-width: 1.5;
  }
</style>
