<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Eye from '@lucide/svelte/icons/eye';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import Trash2 from '@lucide/svelte/icons/trash-2';
  import type { Step } from '../../project/schema.ts';
  import { device } from '../state/device.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { countOf } from '../ui/format.ts';
  import Notice from '../ui/Notice.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import { describeFilter, titleOf } from './catalogue.svelte.ts';
  import { useChain } from './chain.ts';
  import StepForm from './StepForm.svelte';
  import StepRanges from './StepRanges.svelte';

  const PLACES = {
    cpu: { mark: 'CPU', words: 'the CPU' },
    gpu: { mark: 'GPU', words: 'the GPU' },
    both: { mark: 'GPU+CPU', words: 'the GPU and the CPU' },
  };

  /** `refocus` is called when the control in use is about to go, with the step whose heading should take over. */
  const { step, index, refocus }: { step: Step; index: number; refocus: (index: number) => void } = $props();
  const chain = useChain();

  const placeId = $props.id();
  const title = $derived(titleOf(step.filter));
  // Only their files tell shaders and models apart.
  const expertName = $derived(
    step.args?.shader ?? step.args?.network_path ?? step.filter.slice(step.filter.indexOf('.') + 1),
  );
  const filter = $derived(describeFilter(step.filter));
  const open = $derived(chain.open === index);
  const enabled = $derived(step.enabled !== false);
  const built = $derived(chain.built(index));
  const isPicture = chain.kind === 'picture';
  const place = $derived(
    isPicture && built && device.status?.steps.length === chain.steps.length ? device.status.steps[index] : undefined,
  );
  const placeWords = $derived(place && `Runs on ${PLACES[place.where].words}. ${place.reason}`);
  const viewed = $derived(view.afterStep === index);

  function move(to: number) {
    refocus(to);
    chain.move(index, to);
  }

  function remove() {
    refocus(index);
    chain.remove(index);
  }
</script>

<li class={{ open }} {@attach open && ((card) => card.scrollIntoView({ block: 'nearest' }))}>
  <div class="head row">
    <input
      type="checkbox"
      aria-label="Use {title}"
      checked={enabled}
      onchange={() => chain.change(index, { enabled: enabled ? false : undefined })}
    />
    <button
      class="heading row grow"
      aria-expanded={open}
      aria-describedby={place && placeId}
      onclick={() => (chain.open = open ? undefined : index)}
    >
      <span class="names grow">
        <span class={['title', { soft: !enabled }]}>{title}</span>
        {#if expertName !== title}<span class="hint one-line">{expertName}</span>{/if}
        {#if step.ranges}<span class="hint">in {countOf(step.ranges.length, 'range')}</span>{/if}
      </span>
      {#if place}
        <span class={['place', place.where]} title={placeWords} aria-hidden="true">{PLACES[place.where].mark}</span>
      {/if}
      <ChevronRight size={14} class="soft" aria-hidden="true" />
    </button>
    {#if place}<span id={placeId} hidden>{placeWords}</span>{/if}
  </div>
  {#if open || built?.error || built?.advice}
    <div class="body stack">
      {#if open}<StepRanges step={index} />{/if}
      {#if open && filter}{#key filter}<StepForm step={index} {filter} error={built?.error} />{/key}{/if}
      {#if built?.error && !(open && filter)}
        <Notice kind="error">{built.error}</Notice>
      {:else if built?.advice}
        {@const { message, fix, change } = built.advice}
        {#snippet remedy()}
          {#if fix}<Button onclick={() => chain.add([fix], index)}>Add “{titleOf(fix.filter)}” first</Button>{/if}
          {#if change}<Button onclick={() => chain.setArguments(index, change.args)}>{change.label}</Button>{/if}
        {/snippet}
        <Notice kind="warning" actions={(fix ?? change) && remedy}>{message}</Notice>
      {/if}
      {#if open}
        {#if place?.notable}<p class="hint">{placeWords}</p>{/if}
        <div class="tools row">
          {#if isPicture}<Button
              icon={Eye}
              label="View this step's output"
              aria-pressed={viewed}
              onclick={() => (view.afterStep = viewed ? undefined : index)}
            />{/if}
          <Button
            icon={RotateCcw}
            label="Reset to the defaults"
            disabled={!step.args}
            onclick={() => chain.change(index, { args: undefined })}
          />
          <span class="grow"></span>
          <Button icon={ArrowUp} label="Move up" disabled={index === 0} onclick={() => move(index - 1)} />
          <Button
            icon={ArrowDown}
            label="Move down"
            disabled={index === chain.steps.length - 1}
            onclick={() => move(index + 1)}
          />
          <Button icon={Trash2} label="Remove {title}" onclick={remove} />
        </div>
      {/if}
    </div>
  {/if}
</li>

<style>
  li {
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--raised);
  }

  .open {
    border-color: var(--line-strong);

    .heading :global(svg) {
      rotate: 90deg;
    }
  }

  .head {
    gap: var(--space-1);
    padding-left: 10px;
  }

  .heading {
    gap: 6px;
    min-height: 34px;
    padding: var(--space-1) var(--space-2) var(--space-1) 6px;
    outline-offset: -2px;
    border-radius: var(--radius);
    text-align: start;
  }

  .names {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
    column-gap: 6px;
    line-height: 1.3;
  }

  .title {
    font-weight: 600;
  }

  .place {
    padding: 1px 5px;
    border-radius: 4px;
    background: var(--accent-wash);
    color: var(--accent);
    font-size: 0.625rem;
    font-weight: 600;
    letter-spacing: 0.04em;

    &.cpu {
      background: var(--ground);
      color: var(--text-soft);
    }
  }

  .body {
    gap: 6px;
    padding: 2px 10px 10px;
  }

  .tools {
    gap: 0;
    margin: -4px -6px -6px;
  }
</style>
