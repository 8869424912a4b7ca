<script lang="ts">
  /** Without a fraction, the bar only shows that work goes on. */
  const { label, fraction }: { label: string; fraction?: number } = $props();
  const percent = $derived(fraction === undefined ? undefined : Math.floor(100 * Math.min(fraction, 1)));
</script>

<div role="progressbar" aria-label={label} aria-valuenow={percent}>
  <span class={{ roving: percent === undefined }} style:width="{percent ?? 30}%"></span>
</div>

<style>
  div {
    height: 4px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--line-strong);
  }

  span {
    display: block;
    height: 100%;
    border-radius: inherit;
    background: var(--accent);
    transition: width 0.2s linear;
  }

  .roving {
    animation: rove 1.3s ease-in-out infinite;
  }

  @keyframes rove {
    from {
      translate: -100%;
    }
    to {
      translate: 340%;
    }
  }
</style>
