<!-- @component The text of an overrides file, to read, edit, save or replace. -->
<script lang="ts">
  import FileDown from '@lucide/svelte/icons/file-down';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Notice from '../ui/Notice.svelte';
  import Panel from '../ui/Panel.svelte';
  import TypedInput from '../ui/TypedInput.svelte';
  import type { OverrideFile } from './override-file.ts';

  const { title, overrides, rows }: { title: string; overrides: OverrideFile; rows: number } = $props();
  const id = $props.id();
  const task = new Task();
  let text = $state('');

  $effect(() => {
    let current = true;
    // The step itself reports a file that cannot be read.
    void overrides
      .text()
      .catch(() => '')
      .then((read) => current && (text = read));
    return () => (current = false);
  });
</script>

<Panel {title}>
  {#snippet actions()}
    <Button icon={FolderOpen} label="Load {title.toLowerCase()}" onclick={() => task.run(() => overrides.load())} />
    <Button
      icon={FileDown}
      label="Save {title.toLowerCase()}"
      disabled={!text}
      onclick={() => task.run(() => overrides.save())}
    />
  {/snippet}
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  <TypedInput
    multiline
    {text}
    {...{ rows, wrap: 'off', placeholder: 'None yet' }}
    aria-label={title}
    oninput={(typed) => task.run(() => overrides.change(() => typed, id))}
  />
</Panel>
