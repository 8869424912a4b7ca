<script lang="ts">
  import Camera from '@lucide/svelte/icons/camera';
  import ChartColumn from '@lucide/svelte/icons/chart-column';
  import type { Pictures } from '../services/types.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { openVideo } from '../state/project.svelte.ts';
  import SubtitleMenu from '../subtitles/SubtitleMenu.svelte';
  import Button from '../ui/Button.svelte';
  import Select from '../ui/Select.svelte';
  import Readout from './Readout.svelte';
  import { view, ZOOMS } from './view.svelte.ts';
  import { planeNames } from './words.ts';

  const { pictures, onsave }: { pictures?: Pictures; onsave: () => void } = $props();

  const FIELDS = [
    { value: undefined, label: 'Both fields' },
    { value: 0, label: 'Top field' },
    { value: 1, label: 'Bottom field' },
  ];
  const zooms = [{ value: undefined, label: 'Fit' }, ...ZOOMS.map((value) => ({ value, label: `${100 * value}%` }))];
  const planes = $derived([
    { value: undefined, label: 'All planes' },
    ...planeNames((pictures?.before ?? openVideo()).clip.format).map((name, value) => ({
      value,
      label: `${name} plane`,
    })),
  ]);

  const next = <Value,>(options: readonly { value: Value }[], now: Value) =>
    options[(options.findIndex(({ value }) => value === now) + 1) % options.length].value;

  function pan(right: number, down: number) {
    const SCREEN_PIXELS = 80;
    const distance = SCREEN_PIXELS / (view.zoom ?? 1);
    view.focus = { x: view.focus.x + right * distance, y: view.focus.y + down * distance };
  }

  useCommands('Viewer', [
    { title: 'Zoom in', keys: ['Z'], run: () => view.stepZoom(1) },
    { title: 'Zoom out', keys: ['Shift+Z'], run: () => view.stepZoom(-1) },
    { title: 'Fit the picture', keys: ['0'], run: () => (view.zoom = undefined) },
    ...Object.entries({ Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] }).map(([way, [right, down]]) => ({
      title: `Pan ${way.toLowerCase()}`,
      keys: [`Mod+Shift+Arrow${way}`],
      enabled: () => view.zoom !== undefined,
      run: () => pan(right, down),
    })),
    { title: 'Show the next plane', keys: ['P'], run: () => (view.plane = next(planes, view.plane)) },
    { title: 'Show the next field', keys: ['F'], run: () => (view.field = next(FIELDS, view.field)) },
    { title: 'Show or hide the histogram', keys: ['H'], run: () => (view.histogram = !view.histogram) },
    { title: 'Save the frame as PNG', keys: ['Shift+S'], run: () => onsave() },
  ]);
</script>

<Select aria-label="Zoom" options={zooms} bind:value={view.zoom} />
<Select aria-label="Plane" options={planes} bind:value={view.plane} />
<Select aria-label="Field" options={FIELDS} bind:value={view.field} />
<SubtitleMenu />
<div class="row grow">
  {#if pictures}<Readout {pictures} />{/if}
</div>
<Button
  icon={ChartColumn}
  label="Histogram"
  aria-pressed={view.histogram}
  onclick={() => (view.histogram = !view.histogram)}
/>
<Button icon={Camera} label="Save as PNG" onclick={onsave} />

<style>
  div {
    padding-inline: var(--space-2);
    text-align: end;
  }
</style>
