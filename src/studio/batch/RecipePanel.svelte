<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { PRESET_NAMES, READY_PRESETS } from '../../project/preset-names.ts';
  import { withoutCuts } from '../share/portable.ts';
  import { listPresets, type OwnPreset } from '../state/own-presets.ts';
  import { pickFiles } from '../state/picking.ts';
  import { project } from '../state/project.svelte.ts';
  import { RECIPE_NAME } from '../state/sort-files.ts';
  import Button from '../ui/Button.svelte';
  import Panel from '../ui/Panel.svelte';
  import Select from '../ui/Select.svelte';
  import { errand, namedBy, useRecipe, useRecipeFile } from './actions.ts';
  import { draft } from './draft.svelte.ts';
  import { queue } from './queue.svelte.ts';
  import type { ChosenRecipe, Setup } from './store.ts';

  const { setup }: { setup: Setup } = $props();
  let own = $state.raw<OwnPreset[]>([]);

  const like = $derived.by(() => {
    if (!project.hasPictures) return undefined;
    const recipe = withoutCuts(project.recipe, project.sequences);
    return { title: `Like ${project.inputs[0]}`, recipe, assets: namedBy(recipe, project.files) };
  });
  const offered = $derived<ChosenRecipe[]>([
    ...PRESET_NAMES.map((recipe) => ({ title: READY_PRESETS[recipe].title, recipe, assets: [] })),
    ...own.map(({ name, recipe, assets }) => ({ title: `My preset: ${name}`, recipe, assets })),
    ...(like ? [like] : []),
  ]);
  const isDiagnosed = $derived(draft.kind === 'camera');
  const options = $derived(
    [
      { value: undefined, label: isDiagnosed ? 'Deinterlace or copy, as each needs' : 'Copy as it is' },
      ...(setup.chosen && !offered.some(({ title }) => title === setup.chosen?.title) ? [setup.chosen] : []),
      ...offered,
    ].map((each) => ('title' in each ? { value: each.title, label: each.title } : each)),
  );
  const hint = $derived.by(() => {
    const recipe = setup.chosen?.recipe;
    if (typeof recipe === 'string') return READY_PRESETS[recipe].summary;
    if (recipe?.trims?.length) return 'This recipe has ranges, so the same frames are kept of every video.';
    return undefined;
  });

  const textOf = (chosen?: ChosenRecipe) =>
    JSON.stringify([chosen?.recipe, chosen?.assets.map(({ name, size, lastModified }) => [name, size, lastModified])]);

  // The open video's steps and a saved preset may have changed since they were chosen. A run keeps what it began with.
  $effect(() => {
    const now = offered.find(({ title }) => title === setup.chosen?.title);
    if (now && !queue.task.running && textOf(now) !== textOf(setup.chosen))
      untrack(() => void draft.change({ chosen: now }));
  });

  onMount(async () => (own = await listPresets().catch(() => [])));

  async function pick() {
    const files = await pickFiles();
    const recipe = files.find(({ name }) => RECIPE_NAME.test(name)) ?? files.at(0);
    if (recipe) await useRecipeFile(recipe, files.toSpliced(files.indexOf(recipe), 1));
  }
</script>

<Panel title="Video">
  {#snippet actions()}<Button kind="quiet" onclick={() => errand.run(pick)}>Open a recipe</Button>{/snippet}
  <Select
    aria-label="Recipe for every video"
    {options}
    bind:value={() => setup.chosen?.title, (wanted) => useRecipe(offered.find(({ title }) => title === wanted))}
  />
  {#if hint}<p class="hint">{hint}</p>{/if}
  {#if draft.plan}<p class="hint">{draft.plan.encoding}</p>{/if}
</Panel>
