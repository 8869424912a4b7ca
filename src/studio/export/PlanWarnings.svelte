<!-- @component What the export will lack or do otherwise, each with the plan's other ways to deal with it. -->
<script lang="ts">
  import type { PlanSummary } from '../services/exports.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import { inScreenWords } from './labels.ts';

  const { plan }: { plan: PlanSummary } = $props();
</script>

{#if plan.warnings.length > 0}
  <Notice kind="warning">
    <ul class="stack">
      {#each plan.warnings as warning, index (index)}
        <li class="row">
          <span>{inScreenWords(warning)}</span>
          {#each plan.offers.filter((offer) => offer.warning === warning) as { label, change } (label)}
            <Button onclick={() => project.edit(change)}>{label}</Button>
          {/each}
        </li>
      {/each}
    </ul>
  </Notice>
{/if}

<style>
  li {
    flex-wrap: wrap;
    align-items: baseline;
    row-gap: var(--space-1);
  }

  span {
    flex: 1 1 55%;
  }
</style>
