<!-- @component The cards of a chain's steps, and the button that adds one. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { type Snippet, tick } from 'svelte';
  import type { FilterDescription } from '../../engine/define-filter.ts';
  import { earlyPlaceOf } from '../../project/fixes.ts';
  import { MAX_STEPS } from '../../project/limits.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import Button from '../ui/Button.svelte';
  import { useChain } from './chain.ts';
  import StepCard from './StepCard.svelte';
  import StepPicker from './StepPicker.svelte';

  interface Props {
    /** Said while there are no steps. */
    invitation: string;
    /** Goes between the cards and the button. */
    status: Snippet;
    /** Go beside the button. */
    tools?: Snippet;
  }

  const { invitation, status, tools }: Props = $props();
  const chain = useChain();
  const isSound = chain.kind === 'sound';
  const title = isSound ? 'Add a sound step' : 'Add a step';

  let picking = $state(false);
  let list: HTMLElement;
  const isFull = $derived(chain.steps.length >= MAX_STEPS);

  async function refocus(index: number) {
    await tick();
    const headings = list.querySelectorAll<HTMLElement>('li > :first-child > button, .more > :first-child');
    headings[Math.min(index, headings.length - 1)].focus();
  }

  function add({ id }: FilterDescription) {
    picking = false;
    const place = earlyPlaceOf(chain.steps, id) ?? chain.steps.length;
    chain.add([{ filter: id }], place);
    void refocus(place);
  }

  useCommands('Project', [
    { title, keys: isSound ? undefined : ['A'], enabled: () => !isFull, run: () => (picking = true) },
  ]);
</script>

<div class="stack" bind:this={list}>
  {#if chain.steps.length > 0}
    <ol class="stack">
      {#each chain.steps as step, index (index)}<StepCard {step} {index} {refocus} />{/each}
    </ol>
  {:else}
    <p class="soft">{invitation}</p>
  {/if}
  {@render status()}
  {#if isFull}<p class="hint">{isSound ? 'A track' : 'A recipe'} can have {MAX_STEPS} steps.</p>{/if}
  <div class="more">
    <Button icon={Plus} disabled={isFull} onclick={() => (picking = true)}>
      {isSound ? 'Add sound step' : 'Add step'}
    </Button>
    {@render tools?.()}
  </div>
</div>
{#if picking}<StepPicker {title} {isSound} onpick={add} onclose={() => (picking = false)} />{/if}

<style>
  ol {
    gap: 6px;
  }

  .more {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: var(--space-1);
  }
</style>
