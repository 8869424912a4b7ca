<script lang="ts">
  import CodeXml from '@lucide/svelte/icons/code-xml';
  import Plus from '@lucide/svelte/icons/plus';
  import Sparkles from '@lucide/svelte/icons/sparkles';
  import { tick } from 'svelte';
  import type { FilterDescription } from '../../engine/define-filter.ts';
  import { MAX_STEPS } from '../../project/limits.ts';
  import PresetDialog from '../presets/PresetDialog.svelte';
  import ScriptCard from '../script/ScriptCard.svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { place } from '../state/place.svelte.ts';
  import { preview } from '../state/preview.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import Progress from '../ui/Progress.svelte';
  import TimeLeft from '../ui/TimeLeft.svelte';
  import { catalogue } from './catalogue.svelte.ts';
  import DevicePicker from './DevicePicker.svelte';
  import { addSteps } from './edit-steps.ts';
  import { selection } from './selection.svelte.ts';
  import StepCard from './StepCard.svelte';
  import StepPicker from './StepPicker.svelte';

  let picking = $state(false);
  let choosingPreset = $state(false);
  let list: HTMLElement;
  const isFull = $derived(project.steps.length >= MAX_STEPS);
  const activity = $derived(
    project.steps[selection.open ?? -1]?.filter === 'placebo.Shader' ? 'Compiling the shader' : 'Studying the video',
  );

  async function refocus(index: number) {
    await tick();
    const headings = list.querySelectorAll<HTMLElement>('li > :first-child > button, .more > :first-child');
    headings[Math.min(index, headings.length - 1)].focus();
  }

  function add({ id }: FilterDescription) {
    picking = false;
    addSteps([{ filter: id }]);
    void refocus(project.steps.length - 1);
  }

  useCommands('Project', [
    { title: 'Add a step', keys: ['A'], enabled: () => !isFull, run: () => (picking = true) },
    { title: 'Use or save a preset', keys: ['Shift+A'], run: () => (choosingPreset = true) },
  ]);
  // Fetched now, so that the picker is full when it opens.
  catalogue();
</script>

<Panel title="Steps">
  {#snippet actions()}
    <Button kind="quiet" icon={Sparkles} onclick={() => (choosingPreset = true)}>Presets</Button>
  {/snippet}
  <div class="stack" bind:this={list}>
    {#if project.steps.length > 0}
      <ol class="stack">
        {#each project.steps as step, index (index)}<StepCard {step} {index} {refocus} />{/each}
      </ol>
    {:else}
      <p class="soft">
        Each step repairs one problem, such as comb lines, noise or dirty borders. A preset chooses them for you.
      </p>
    {/if}
    {#if preview.task.running && preview.progress !== undefined}
      <p class="hint">{activity}… Switch the step off to stop.</p>
      <div class="row">
        <div class="grow"><Progress label={activity} fraction={preview.progress} /></div>
        <TimeLeft fraction={preview.progress} />
      </div>
    {/if}
    {#if preview.task.error}<Notice kind="error">{preview.task.error}</Notice>{/if}
    {#if isFull}<p class="hint">A recipe can have {MAX_STEPS} steps.</p>{/if}
    <div class="more">
      <Button icon={Plus} disabled={isFull} onclick={() => (picking = true)}>Add step</Button>
      {#if project.steps.length > 0}
        <Button icon={CodeXml} kind="plain" label="Show as script" onclick={() => (place.dialog = 'steps as script')} />
      {/if}
    </div>
    {#if project.recipe.script !== undefined}<ScriptCard />{/if}
    {#if project.steps.length > 0 || project.recipe.script !== undefined}<DevicePicker />{/if}
  </div>
</Panel>
{#if picking}<StepPicker onpick={add} onclose={() => (picking = false)} />{/if}
{#if choosingPreset}<PresetDialog onclose={() => (choosingPreset = false)} />{/if}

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
