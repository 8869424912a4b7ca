<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import X from '@lucide/svelte/icons/x';
  import { carriesFiles, droppedFiles, pickFiles } from '../state/picking.ts';
  import Button from '../ui/Button.svelte';
  import { setFileArgument } from './edit-steps.ts';
  import type { FieldProps } from './fields.ts';

  const { id, step, param, value, onchange }: FieldProps & { step: number } = $props();
  let over = $state(false);

  function take([picked]: File[]) {
    if (picked) setFileArgument(step, param.name, picked, Symbol());
  }

  function ondragover(event: DragEvent) {
    over = carriesFiles(event);
    if (over) event.preventDefault();
  }

  function ondrop(event: DragEvent) {
    over = false;
    event.preventDefault();
    void droppedFiles(event).then(take);
  }
</script>

<div class="row">
  <button
    {id}
    class={['row grow', { over, soft: value === undefined }]}
    aria-describedby="{id}-file {id}-doc"
    onclick={() => pickFiles({ multiple: false }).then(take)}
    {ondragover}
    {ondrop}
    ondragleave={() => (over = false)}
  >
    <FileUp size={15} aria-hidden="true" />
    <span id="{id}-file" class="one-line">{value ?? 'Choose or drop a file'}</span>
  </button>
  {#if value !== undefined}<Button icon={X} label="Use no file" onclick={() => onchange(undefined)} />{/if}
</div>

<style>
  button {
    height: var(--control);
    padding: 0 var(--space-2);
    border: 1px dashed var(--line-strong);
    border-radius: var(--radius);

    &:hover,
    &.over {
      border-color: var(--accent);
    }
  }
</style>
