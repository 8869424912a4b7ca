<script lang="ts">
  import CodeXml from '@lucide/svelte/icons/code-xml';
  import Sparkles from '@lucide/svelte/icons/sparkles';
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
  import { selection } from './selection.svelte.ts';
  import StepCards from './StepCards.svelte';

  let choosingPreset = $state(false);
  const ACTIVITIES: Record<string, string | undefined> = {
    'placebo.Shader': 'Compiling the shader',
    'ort.Model': 'Trying the model',
  };
  const activity = $derived(ACTIVITIES[project.steps[selection.open ?? -1]?.filter] ?? 'Studying the video');

  useCommands('Project', [{ title: 'Use or save a preset', keys: ['Shift+A'], run: () => (choosingPreset = true) }]);
  // Fetched now, so that the picker is full when it opens.
  catalogue();
</script>

<Panel title="Picture">
  {#snippet actions()}
    <Button kind="quiet" icon={Sparkles} onclick={() => (choosingPreset = true)}>Presets</Button>
  {/snippet}
  <StepCards
    invitation="Each step repairs one problem, such as comb lines, noise or dirty borders. A preset chooses them for you."
  >
    {#snippet status()}
      {#if preview.task.running && preview.progress !== undefined}
        <p class="hint">{activity}… Switch the step off to stop.</p>
        <div class="row">
          <div class="grow"><Progress label={activity} fraction={preview.progress} /></div>
          <TimeLeft fraction={preview.progress} />
        </div>
      {/if}
      {#if preview.task.error}<Notice kind="error">{preview.task.error}</Notice>{/if}
    {/snippet}
    {#snippet tools()}
      {#if project.steps.length > 0}
        <Button icon={CodeXml} kind="plain" label="Show as script" onclick={() => (place.dialog = 'steps as script')} />
      {/if}
    {/snippet}
  </StepCards>
  {#if project.recipe.script !== undefined}<ScriptCard />{/if}
  {#if project.steps.length > 0 || project.recipe.script !== undefined}<DevicePicker />{/if}
</Panel>
{#if choosingPreset}<PresetDialog onclose={() => (choosingPreset = false)} />{/if}
