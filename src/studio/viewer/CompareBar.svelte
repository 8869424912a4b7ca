<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import Files from '@lucide/svelte/icons/files';
  import { other } from '../compare/other.svelte.ts';
  import { SOURCE } from '../services/types.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { stepName } from '../steps/catalogue.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Segmented from '../ui/Segmented.svelte';
  import Select from '../ui/Select.svelte';
  import { view } from './view.svelte.ts';

  const COMPARISONS = [
    { value: 'wipe', label: 'Wipe' },
    { value: 'sides', label: 'Side by side' },
    { value: 'flip', label: 'Flip' },
    { value: 'difference', label: 'Difference' },
  ] as const;
  const GAINS = [1, 2, 4, 8, 16, 32].map((value) => ({ value, label: `× ${value}` }));

  const steps = $derived(
    [
      ...project.steps.map((_, index) => stepName(index)),
      ...(preview.graph?.script?.stages ?? []).map(({ name }) => name),
    ]
      .map((label, value) => ({ value, label }))
      .concat(other.stages),
  );

  const finishCropping = () => (view.cropping = undefined);
  const stopPicking = () => (view.picking = undefined);

  function flip() {
    view.showsBefore = view.comparison !== 'flip' || !view.showsBefore;
    view.comparison = 'flip';
  }

  useCommands('Viewer', [
    ...COMPARISONS.map(({ value, label }, index) => ({
      title: `Compare: ${label.toLowerCase()}`,
      keys: [String(index + 1)],
      run: () => (view.comparison = value),
    })),
    { title: 'Flip before and after', keys: ['B'], run: flip },
    { title: 'Finish cropping', keys: ['Escape'], enabled: () => view.cropping !== undefined, run: finishCropping },
    { title: 'Stop picking a grey', keys: ['Escape'], enabled: () => view.picking !== undefined, run: stopPicking },
  ]);
</script>

{#if view.cropping !== undefined}
  <p class="grow soft">Drag the edges to what you want to keep.</p>
  <Button kind="primary" onclick={finishCropping}>Done</Button>
{:else if view.picking !== undefined}
  <p class="grow soft">Click on something that should be white or grey.</p>
  <Button onclick={stopPicking}>Cancel</Button>
{:else if steps.length === 0}
  <p class="grow soft">
    {preview.graph?.script
      ? 'The script has no result to compare yet.'
      : 'Add a step or a script, and compare before and after here.'}
  </p>
  <Button kind="quiet" icon={Files} onclick={() => other.pick()}>Compare with a file</Button>
{:else}
  <Segmented label="Comparison" options={COMPARISONS} bind:value={view.comparison} />
  {#if view.comparison === 'flip'}
    <Button onclick={flip}>Show {view.showsBefore ? 'after' : 'before'}</Button>
  {:else if view.comparison === 'difference'}
    <Select aria-label="Gain" options={GAINS} bind:value={view.gain} />
  {/if}
  <div class="row grow">
    <Select aria-label="Before" options={[{ value: SOURCE, label: 'Source' }, ...steps]} bind:value={view.beforeStep} />
    <ArrowRight size={14} class="soft" aria-hidden="true" />
    <Select
      aria-label="After"
      options={[{ value: undefined, label: 'Result' }, ...steps]}
      bind:value={view.afterStep}
    />
    <Button icon={Files} label="Compare with a file" onclick={() => other.pick()} />
  </div>
{/if}

<style>
  div {
    justify-content: end;
    gap: 2px;
  }
</style>
