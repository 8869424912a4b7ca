<!-- @component What the pixels say about interlacing, a frame that shows it, and the fix. -->
<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { untrack } from 'svelte';
  import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
  import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
  import { ORDER_NAMES, VERDICT_NAMES } from '../../filters/fields/diagnosis/words.ts';
  import type { Step } from '../../project/schema.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { openVideo, project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { addSteps } from '../steps/edit-steps.ts';
  import Bitmap from '../ui/Bitmap.svelte';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import DiagnosisDetails from './DiagnosisDetails.svelte';
  import { VERDICT_WORDS } from './verdicts.ts';

  const flagged = openVideo().clip.props.fieldOrder;
  const task = new Task();
  let options = $state.raw<DiagnosisOptions>({});
  let status = $state<HTMLElement>();
  let progress = $state(0);
  let found = $state.raw<Diagnosis & { fix: Step[]; picture: ImageBitmap }>();

  /** A step that the user added follows the file's flag, so it counts only if the flag is right. */
  const serves = (step: Step, { filter, args = {} }: Step) =>
    step.filter === filter &&
    (found?.fieldOrder === flagged ||
      ['order', 'field'].every((name) => !(name in args) || step.args?.[name] === args[name]));
  const applied = $derived(found?.fix.every((wanted) => project.steps.some((step) => serves(step, wanted))));

  function apply(fix: readonly Step[]) {
    const gesture = Symbol();
    project.edit({ steps: project.steps.filter((step) => !fix.some(({ filter }) => filter === step.filter)) }, gesture);
    addSteps(fix, 0, gesture);
    // The button that has the focus is about to go.
    status?.focus();
  }

  async function look(settings: DiagnosisOptions) {
    progress = 0;
    const result = await task.run(async (signal) => {
      const diagnosis = await service('diagnosis').diagnose(settings, signal, (done) => void (progress = done));
      return { ...diagnosis, picture: await service('diagnosis').evidence(diagnosis.evidence, signal) };
    });
    if (result) found = result;
  }

  $effect(() => {
    const settings = options;
    untrack(() => void look(settings));
    return () => task.cancel();
  });
</script>

<div class={['card stack', { open: found && !applied }]} role="group" aria-label="Diagnosis" aria-busy={task.running}>
  {#if task.running}
    <div class="row">
      <span class="grow soft">Checking frames…</span>
      <Button kind="quiet" onclick={() => task.cancel()}>Stop</Button>
    </div>
    <Progress label="Looking for comb lines" fraction={progress} />
  {:else if found}
    {@const { verdict, fieldOrder, evidence, fix } = found}
    {@const Icon = applied ? CircleCheck : TriangleAlert}
    <div role="status" tabindex="-1" bind:this={status}>
      <div class="verdict row"><Icon size={15} aria-hidden="true" /><b>{VERDICT_NAMES[verdict]}</b></div>
      {#if applied && fix.length > 0}
        <p>The fix is in the steps.</p>
      {:else}
        <p>
          {found.moving > 0 || fix.length > 0 ? VERDICT_WORDS[verdict].meaning : 'Too little moves to show comb lines.'}
          {#if verdict === 'progressive' && flagged !== 'progressive'}The file is only marked as interlaced.{/if}
        </p>
      {/if}
    </div>
    {#if !applied || fix.length === 0}
      <button class="evidence" title="Show this frame in the viewer" onclick={() => playhead.seek(evidence)}>
        <Bitmap bitmap={found.picture} sharp />
        <span>Frame {evidence}{fieldOrder ? `, ${ORDER_NAMES[fieldOrder]}` : ''}</span>
      </button>
    {/if}
    {#if !applied}
      <Button kind="primary" title={VERDICT_WORDS[verdict].fix} onclick={() => apply(fix)}>Apply fix</Button>
    {:else if verdict === 'progressive' && flagged !== 'progressive' && project.steps.length === 0}
      <Button onclick={() => apply([{ filter: 'reweave.Deinterlace' }])}>Deinterlace anyway</Button>
    {/if}
  {:else}
    {#if task.error}<Notice kind="warning">{task.error}</Notice>{/if}
    <Button onclick={() => look(options)}>Look for comb lines</Button>
  {/if}
  <DiagnosisDetails {found} bind:options />
</div>

<style>
  .card {
    --tone: var(--accent);
    gap: 6px;
    padding: var(--space-2) 10px var(--space-1);
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--raised);
  }

  .open {
    --tone: var(--warning);
    border-color: transparent;
    background: var(--warning-wash);
  }

  .verdict {
    gap: 6px;

    > :global(svg) {
      color: var(--tone);
    }
  }

  p {
    margin-top: 2px;
    font-size: var(--text-small);
  }

  .evidence {
    position: relative;
    overflow: hidden;
    border-radius: 4px;
    max-width: 280px;
    aspect-ratio: 7 / 3;

    span {
      position: absolute;
      bottom: 0;
      left: 0;
      padding: 1px 6px;
      border-top-right-radius: 4px;
      background: var(--scrim);
      color: var(--on-scrim);
      font-size: 0.6875rem;
    }
  }
</style>
