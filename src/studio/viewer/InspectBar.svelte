<script lang="ts">
  import Activity from '@lucide/svelte/icons/activity';
  import Camera from '@lucide/svelte/icons/camera';
  import ChartColumn from '@lucide/svelte/icons/chart-column';
  import Radar from '@lucide/svelte/icons/radar';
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
  const SCOPES = [
    { scope: 'histogram', label: 'Histogram', icon: ChartColumn, key: 'H' },
    { scope: 'waveform', label: 'Waveform', icon: Activity, key: 'W' },
    { scope: 'vectorscope', label: 'Vectorscope', icon: Radar, key: 'V' },
  ] as const;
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
    ...SCOPES.map(({ scope, key }) => ({
      title: `Show or hide the ${scope}`,
      keys: [key],
      run: () => view.toggleScope(scope),
    })),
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
{#each SCOPES as { scope, label, icon } (scope)}
  <Button {icon} {label} aria-pressed={view.scopes.includes(scope)} onclick={() => view.toggleScope(scope)} />
{/each}
<Button icon={Camera} label="Save as PNG" onclick={onsave} />

<style>
  div {
    padding-inline: var(--space-2);
    text-align: end;
  }
</style>
