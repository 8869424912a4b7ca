<!-- @component One finding: a tick for its fix, or word that the steps have it, and its evidence. -->
<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { FindingSummary } from '../services/findings.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import { findings } from './findings.svelte.ts';
  import PictureEvidence from './PictureEvidence.svelte';
  import SoundEvidence from './SoundEvidence.svelte';

  const { finding, open, ontoggle }: { finding: FindingSummary; open: boolean; ontoggle: () => void } = $props();
  const state = $derived(findings.stateOf(finding));
  const hasFix = $derived(!!(finding.steps ?? finding.cuts));
  const way = $derived(findings.wayOf(finding));
  const shownWay = $derived(way ?? 0);

  function toggle() {
    if (!open) playhead.seek(finding.frame);
    ontoggle();
  }
</script>

<li class={['stack', { wanting: finding.sure && state && state !== 'fixed' }]}>
  <div class="head row">
    {#if hasFix && state === 'open'}
      <label class="row grow">
        <input type="checkbox" bind:checked={() => findings.isTicked(finding), (on) => findings.tick(finding, on)} />
        <b>{finding.title}</b>
      </label>
    {:else}
      {@const Icon = state === 'fixed' ? CircleCheck : TriangleAlert}
      <span class={['row grow', state]}>
        <Icon size={15} aria-hidden="true" /><b>{finding.title}</b>{#if state === 'fixed' && !open}<span class="unseen">
            The fix is in the steps.
          </span>{/if}
      </span>
    {/if}
    <Button kind="quiet" aria-expanded={open} onclick={toggle}>
      {open ? 'Hide' : finding.track ? 'Hear' : 'See'}<span class="unseen">: {finding.title}</span>
    </Button>
  </div>
  {#if finding.ways && (state === 'open' || (state === 'fixed' && way !== undefined))}
    <div class="ways">
      <Segmented
        label={finding.title}
        options={finding.ways.map(({ label }, value) => ({ label, value }))}
        bind:value={() => way, (value) => findings.choose(finding, value ?? 0)}
      />
    </div>
  {:else if state === 'fixed' && open}
    <p>{finding.cuts ? 'It is cut out.' : 'The fix is in the steps.'}</p>
  {:else if state === 'scripted'}
    <p>The script does not fix this as it stands. Correct it there, as a step might do the work twice.</p>
  {/if}
  {#if open}
    <p>{finding.summary}{hasFix ? '' : ' No step can repair this.'}</p>
    {#if finding.track}<SoundEvidence {finding} />{:else}{#key shownWay}<PictureEvidence
          {finding}
          way={shownWay}
        />{/key}{/if}
  {/if}
</li>

<style>
  li {
    position: relative;
    gap: var(--space-1);
    padding: 2px 10px;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--raised);

    &:has(p, .ways) {
      padding-bottom: var(--space-2);
    }
  }

  .wanting {
    box-shadow: inset 3px 0 var(--warning);
  }

  .head {
    gap: 0;
    margin-right: -8px;

    :global(svg) {
      flex: none;
      color: var(--warning);
    }

    .fixed :global(svg) {
      color: var(--accent);
    }
  }

  b {
    padding-block: 5px;
    line-height: 1.25;
  }

  p {
    font-size: var(--text-small);
  }
</style>
