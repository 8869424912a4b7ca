<!-- @component Repeats a pattern of matches over a range of frames. -->
<script lang="ts">
  import Eraser from '@lucide/svelte/icons/eraser';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import { rotatePattern } from '../../sidecars/ivtc/edit.ts';
  import { MATCH_PATTERN } from '../../sidecars/ivtc/tfm-overrides.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Panel from '../ui/Panel.svelte';
  import type { FieldEditor } from './editor.svelte.ts';

  const { editor }: { editor: FieldEditor } = $props();
  const { range } = $derived(editor);
  let typed = $state('cccpp');
  const pattern = $derived(typed.trim().toLowerCase());
  const valid = $derived(MATCH_PATTERN.test(pattern));

  const apply = () => range && valid && editor.setMatches(range, pattern);

  /** Moves the pattern on by a frame, and applies it: five presses try every phase of pulldown. */
  function shift() {
    if (valid) typed = rotatePattern(pattern, pattern.length - 1);
    apply();
  }

  useCommands('Patterns', [
    { title: 'Start the range here', keys: ['I'], run: () => editor.mark('first') },
    { title: 'End the range here', keys: ['O'], run: () => editor.mark('last') },
    { title: 'Apply the pattern to the range', keys: ['R'], run: apply },
    { title: 'Shift the pattern, and apply it', keys: ['Shift+R'], run: shift },
  ]);
</script>

<Panel title="Pattern">
  {#snippet actions()}
    <Button icon={Eraser} label="Clear the range's overrides" disabled={!range} onclick={() => editor.clear(range)} />
  {/snippet}
  <div class="ends">
    <Button title="Start the range here (I)" onclick={() => editor.mark('first')}>From {range?.first ?? 'here'}</Button>
    <Button title="End the range here (O)" onclick={() => editor.mark('last')}>To {range?.last ?? 'here'}</Button>
  </div>
  <form class="row" onsubmit={(event) => (event.preventDefault(), apply())}>
    <input
      class="grow"
      aria-label="Pattern"
      aria-invalid={!valid}
      spellcheck="false"
      autocomplete="off"
      bind:value={typed}
    />
    <Button icon={RotateCw} label="Shift the pattern" disabled={!valid} onclick={shift} />
    <Button type="submit" title="Apply the pattern to the range (R)" disabled={!range || !valid}>Apply</Button>
  </form>
  {#if !valid}<p class="hint">A pattern is made of the letters p, c, n, b, u, l and h.</p>{/if}
</Panel>

<style>
  .ends {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-1);
  }

  form {
    gap: var(--space-1);
  }

  input {
    font-family: var(--font-code);
    letter-spacing: 0.15em;
  }
</style>
