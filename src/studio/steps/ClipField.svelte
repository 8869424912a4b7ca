<!-- @component Chooses the source, an earlier step or another video as an input, a mask or a reference. -->
<script lang="ts">
  import FileVideo from '@lucide/svelte/icons/file-video-camera';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { SOURCE } from '../services/types.ts';
  import { pickFiles } from '../state/picking.ts';
  import { project } from '../state/project.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Select from '../ui/Select.svelte';
  import { stepName } from './catalogue.svelte.ts';
  import { nameStep } from './edit-steps.ts';
  import { type FieldProps, labelOf } from './fields.ts';

  const { id, param, value, invalid, onchange, step, main }: FieldProps & { step: number; main: boolean } = $props();

  const earlier = $derived(project.steps.slice(0, step));
  const names = $derived([value].flat());
  const videos = $derived(project.files.map(({ name }) => name).filter((name) => names.includes(name)));
  const options = $derived([
    { value: undefined, label: main ? 'The step before' : param.required ? 'Choose…' : 'None' },
    { value: SOURCE, label: 'Source' },
    ...earlier.map((_, index) => ({ value: index, label: stepName(index) })),
    ...videos.map((name) => ({ value: name, label: name })),
  ]);

  /** A step's index, or a video's name. */
  type Place = number | string;

  function placeOf(name: unknown): Place | undefined {
    const index = earlier.findIndex(({ as }) => as !== undefined && as === name);
    return name === 'source' ? SOURCE : index >= 0 ? index : videos.find((video) => video === name);
  }

  /** Naming a step has the field's own gesture, so that it is undone along with the choice. */
  const nameOf = (place: Place) =>
    typeof place === 'string' ? place : place === SOURCE ? 'source' : nameStep(place, id);

  function choose(slot: number, place: Place | undefined) {
    const chosen = names.with(slot, place === undefined ? undefined : nameOf(place)).filter(Boolean);
    onchange(param.list && chosen.length > 0 ? chosen : chosen[0]);
  }

  async function pickVideo(slot: number) {
    const [picked] = await pickFiles({ multiple: false });
    if (!picked) return;
    choose(slot, project.addFiles([picked], id)[0]);
  }
</script>

{#each names as name, slot (slot)}
  <div class="row">
    <Select
      id={slot === 0 ? id : undefined}
      class="grow"
      aria-label={slot === 0 ? undefined : `${labelOf(param)} ${slot + 1}`}
      aria-describedby="{id}-doc"
      aria-invalid={invalid}
      {options}
      bind:value={() => placeOf(name), (place) => choose(slot, place)}
    />
    <Button
      icon={FileVideo}
      label="Use another video for {labelOf(param)}{slot > 0 ? ` ${slot + 1}` : ''}"
      onclick={() => pickVideo(slot)}
    />
    {#if slot > 0}
      <Button icon={X} label="Remove input {slot + 1}" onclick={() => choose(slot, undefined)} />
    {:else if param.list && names.length < (param.maxLength ?? Infinity)}
      <Button
        icon={Plus}
        label="Add an input"
        onclick={() => onchange([name ?? nameOf(step - 1), ...names.slice(1), 'source'])}
      />
    {/if}
  </div>
{/each}
