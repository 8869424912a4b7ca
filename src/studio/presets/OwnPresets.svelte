<!-- @component The user's saved presets. In a file, each is an ordinary recipe. -->
<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down';
  import FileUp from '@lucide/svelte/icons/file-up';
  import { stemOf } from '../../platform/folders.ts';
  import { namesIn } from '../services/names.ts';
  import { downloadRecipe, withoutCuts } from '../share/portable.ts';
  import { service } from '../state/engine.ts';
  import { isCopied } from '../state/kept-files.ts';
  import { deletePreset, listPresets, type OwnPreset, putPreset } from '../state/own-presets.ts';
  import { pickFiles } from '../state/picking.ts';
  import { project } from '../state/project.svelte.ts';
  import { RECIPE_NAME } from '../state/sort-files.ts';
  import { Task } from '../state/task.svelte.ts';
  import { titleOf } from '../steps/catalogue.svelte.ts';
  import Button from '../ui/Button.svelte';
  import DeleteButton from '../ui/DeleteButton.svelte';
  import Notice from '../ui/Notice.svelte';

  const { onpick }: { onpick: (preset: OwnPreset) => void } = $props();
  const id = $props.id();
  const task = new Task();
  let presets = $state.raw<readonly OwnPreset[]>([]);
  let typed = $state('');

  const isTaken = (name: string) => presets.some((preset) => preset.name === name);
  const describe = ({ recipe }: OwnPreset) =>
    [
      ...[recipe, ...(recipe.tracks ?? [])].flatMap(({ steps = [] }) => steps).map(({ filter }) => titleOf(filter)),
      recipe.script && 'Script',
      recipe.video?.codec,
    ]
      .filter(Boolean)
      .join(' · ');

  async function change(work: () => Promise<unknown>) {
    await task.run(work);
    // A browser that stores nothing has no presets.
    presets = await listPresets().catch(() => []);
  }

  function keep(
    name: string,
    given: OwnPreset['recipe'],
    files: readonly File[],
    sequences?: typeof project.sequences,
  ) {
    const named = namesIn(given);
    const assets = files.filter((file) => named.includes(file.name) && isCopied(file));
    return putPreset({ name, recipe: { ...withoutCuts(given, sequences), source: undefined }, assets });
  }

  async function save(event: SubmitEvent) {
    event.preventDefault();
    await change(() => keep(typed.trim(), project.recipe, project.files, project.sequences));
    if (!task.error) typed = '';
  }

  /** Files that are picked along with the recipes are there for their steps. */
  async function importFiles() {
    const files = await pickFiles();
    const recipes = files.filter(({ name }) => RECIPE_NAME.test(name));
    await change(async () => {
      for (const file of recipes.length > 0 ? recipes : files) {
        const recipe = await service('recipes').fromFile(file);
        const stem = stemOf(file.name).replace(/(?<=.)\.recipe$/, '');
        let name = stem;
        for (let count = 2; isTaken(name); count++) name = `${stem} ${count}`;
        await keep(name, recipe, files);
        presets = await listPresets();
      }
    });
  }

  void change(async () => undefined);
</script>

<section class="stack" aria-labelledby={id}>
  <h3 {id}>Your presets</h3>
  {#if presets.length > 0}
    <ul>
      {#each presets as preset (preset.name)}
        <li class="row">
          <button class="entry row grow" onclick={() => onpick(preset)}>
            <span class="one-line name">{preset.name}</span>
            <span class="hint grow one-line">{describe(preset)}</span>
          </button>
          <Button
            icon={FileDown}
            label="Export {preset.name}"
            onclick={() => downloadRecipe(preset.name, preset.recipe)}
          />
          <DeleteButton
            label="Delete {preset.name}"
            confirmation="Delete it"
            ondelete={() => change(() => deletePreset(preset.name))}
          />
        </li>
      {/each}
    </ul>
  {/if}
  <form class="row" onsubmit={save}>
    <input
      class="grow"
      aria-label="Name of the new preset"
      placeholder="Name your present steps and settings"
      maxlength="100"
      autocomplete="off"
      bind:value={typed}
    />
    <Button type="submit" disabled={!typed.trim()}>{isTaken(typed.trim()) ? 'Replace preset' : 'Save preset'}</Button>
    <Button icon={FileUp} onclick={importFiles}>Import</Button>
  </form>
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
</section>

<style>
  li {
    gap: 2px;
  }

  .name {
    max-width: 60%;
    font-weight: 500;
  }
</style>
