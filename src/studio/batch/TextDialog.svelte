<!-- @component Edits a text that can also be read from a file and saved as one. -->
<script lang="ts">
  import { service } from '../state/engine.ts';
  import { pickFiles } from '../state/picking.ts';
  import { download } from '../state/saving.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Dialog from '../ui/Dialog.svelte';
  import Notice from '../ui/Notice.svelte';

  interface Props {
    title: string;
    help: string;
    /** The name to save it under. */
    file: string;
    text: string;
    onapply: (text: string) => void;
    onclose: () => void;
  }

  const { title, help, file, text, onapply, onclose }: Props = $props();
  const task = new Task();
  let typed = $state<string>();
  const shown = $derived(typed ?? text);

  async function open() {
    const [picked] = await pickFiles({ multiple: false });
    if (picked) typed = await service('batch').textOf(picked);
  }

  function apply() {
    onapply(shown);
    onclose();
  }
</script>

<Dialog {title} width={680} {onclose}>
  <p class="soft">{help}</p>
  <textarea
    aria-label={title}
    rows="15"
    spellcheck="false"
    data-autofocus
    bind:value={() => shown, (value) => (typed = value)}></textarea>
  {#if task.error}<Notice kind="error">{task.error}</Notice>{/if}
  {#snippet footer()}
    <Button onclick={() => task.run(open)}>Open a file</Button>
    <Button disabled={!shown} onclick={() => download(file, new Blob([shown]))}>Save as a file</Button>
    <span class="grow"></span>
    <Button kind="primary" onclick={apply}>Apply</Button>
  {/snippet}
</Dialog>

<style>
  textarea {
    padding: var(--space-2);
    font-family: var(--font-code);
    resize: vertical;
  }
</style>
