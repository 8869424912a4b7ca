<!-- @component What is wrong with the video, with a tick for each thing to fix. -->
<script lang="ts">
  import { VERDICT_MEANINGS, VERDICT_NAMES } from '../../filters/fields/diagnosis/words.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import { pictureChain } from '../steps/chain.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Progress from '../ui/Progress.svelte';
  import DiagnosisDetails from './DiagnosisDetails.svelte';
  import FindingRow from './FindingRow.svelte';
  import { findings } from './findings.svelte.ts';

  const { search } = findings;
  let group: HTMLElement;
  /** The finding whose evidence the user has opened, or null if they have closed it. */
  let chosen = $state<number | null>();

  const shown = $derived(chosen === undefined ? findings.open.find(({ sure }) => sure)?.id : chosen);
  /** What the fields are, where they need no fix. */
  const whole = $derived(findings.scan?.fieldOrder === null ? findings.scan : undefined);
  const onlyMarked = $derived(whole?.verdict === 'progressive' && openVideo().clip.props.fieldOrder !== 'progressive');
  // A script that is being run again may turn out to hold the fix.
  const unsettled = $derived(preview.task.running && project.recipe.script !== undefined);

  function apply() {
    // The button that has the focus is about to go.
    group.focus({ preventScroll: true });
    findings.applyTicked();
  }

  $effect(() => findings.begin());
  $effect(() => findings.followSteps());
</script>

<Panel title="Found">
  <div class="stack" role="group" aria-label="Diagnosis" aria-busy={search.running} tabindex="-1" bind:this={group}>
    <ul class="stack" aria-live="polite">
      {#each findings.list as finding (finding)}
        {@const open = finding.id === shown}
        <FindingRow {finding} {open} ontoggle={() => (chosen = open ? null : finding.id)} />
      {/each}
    </ul>
    {#if findings.open.length > 0 || search.running}
      <div class="foot stack">
        {#if search.running}
          <div class="row">
            <span class="grow hint">{findings.readsEveryFrame ? 'Checking every frame…' : 'Looking for faults…'}</span>
            <Button kind="quiet" onclick={() => search.cancel()}>Stop</Button>
          </div>
          <Progress label="Looking for faults" fraction={findings.progress} />
        {/if}
        {#if findings.open.length > 0}
          <Button kind="primary" disabled={findings.ticked.length === 0 || unsettled} onclick={apply}>Apply fix</Button>
        {/if}
      </div>
    {/if}
    {#each findings.warnings ?? [] as warning (warning)}<Notice kind="warning">{warning}</Notice>{/each}
    {#if whole}
      <p class="hint">
        <b>{VERDICT_NAMES[whole.verdict]}.</b>
        {whole.moving > 0 ? VERDICT_MEANINGS[whole.verdict] : 'Too little moves to show comb lines.'}
        {#if onlyMarked}The file is only marked as interlaced.{/if}
      </p>
      {#if onlyMarked && project.steps.length === 0 && project.recipe.script === undefined}
        <Button onclick={() => pictureChain.add([{ filter: 'reweave.Deinterlace' }])}>Deinterlace anyway</Button>
      {/if}
    {/if}
    {#if !search.running && !findings.warnings}
      {#if search.error}<Notice kind="warning">{search.error}</Notice>{/if}
      <Button onclick={() => findings.examine()}>Look for faults</Button>
    {/if}
    <DiagnosisDetails />
  </div>
</Panel>

<style>
  div,
  ul {
    gap: 6px;
    outline: 0;
  }

  /* A bad tape's list is longer than the panel. */
  .foot {
    position: sticky;
    bottom: 0;
    margin-block: -6px;
    padding-block: 6px;
    background: var(--panel);
  }

  ul:empty {
    display: none;
  }

  b {
    color: var(--text);
  }
</style>
