<script lang="ts">
  import { playsAnywhere, PRESET_NAMES, type PresetName, READY_PRESETS } from '../../project/preset-names.ts';
  import type { Recipe } from '../../project/schema.ts';
  import { findings } from '../restore/findings.svelte.ts';
  import { adopted, withReadyPreset } from '../share/portable.ts';
  import { service } from '../state/engine.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import { selection } from '../steps/selection.svelte.ts';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';
  import Progress from '../ui/Progress.svelte';
  import { view } from '../viewer/view.svelte.ts';
  import { PRESET_ICONS } from './icons.ts';
  import OwnPresets from './OwnPresets.svelte';

  const { onclose }: { onclose: () => void } = $props();
  const id = $props.id();
  const task = new Task();
  let progress = $state<number>();

  function apply(recipe: Recipe, assets: readonly File[] = [], adopt: typeof withReadyPreset = adopted) {
    // A ready preset was fitted to the source as it is read now.
    const { source } = project.recipe;
    const gesture = Symbol();
    project.addFiles(assets, gesture);
    project.editDraft(
      { recipe: adopt(project.recipe, { ...recipe, ...(source && { source }) }, project.sequences) },
      gesture,
    );
    view.forgetSteps();
    selection.open = undefined;
    onclose();
  }

  async function fit(name: PresetName) {
    progress = undefined;
    const fitted = await task.run((signal) =>
      service('findings').preset(name, project.draft, findings.tuning, signal, (done) => void (progress = done)),
    );
    if (!fitted) return;
    opening.remark = fitted.notes.join(' ') || undefined;
    const delivery = playsAnywhere(name) && ({ container: 'mp4', plays: 'anywhere' } as const);
    apply({ ...fitted.recipe, ...delivery }, [], withReadyPreset);
  }

  $effect(() => () => task.cancel());
</script>

<Dialog title="Presets" width={640} {onclose}>
  <p class="soft">
    A preset replaces your steps and export settings, and leaves your cuts and added files. You can undo it.
  </p>
  <ul class="choices" aria-label="Ready presets">
    {#each PRESET_NAMES.filter((name) => name !== 'auto' && name !== 'restore') as name (name)}
      {@const Icon = PRESET_ICONS[name]}
      <li class="choice">
        <Icon size={18} aria-hidden="true" />
        <button class="covering" aria-describedby="{id}-{name}" onclick={() => fit(name)}>
          {READY_PRESETS[name].title}
        </button>
        <span id="{id}-{name}" class="hint">{READY_PRESETS[name].summary}</span>
      </li>
    {/each}
  </ul>
  {#if task.running}
    <p class="hint" role="status">Fitting it to this video…</p>
    <Progress label="Fitting the preset" fraction={progress} />
  {/if}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  <OwnPresets onpick={({ recipe, assets }) => apply(recipe, assets)} />
</Dialog>

<style>
  li {
    position: relative;
    grid-template-columns: auto minmax(0, 1fr);
    align-content: start;

    > :global(svg) {
      grid-row: span 2;
      color: var(--accent);
    }
  }

  button {
    font-weight: 600;
  }
</style>
