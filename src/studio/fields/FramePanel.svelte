<!-- @component The choices for the frame at the playhead. -->
<script lang="ts">
  import Eraser from '@lucide/svelte/icons/eraser';
  import { untrack } from 'svelte';
  import { type Match, MATCHES } from '../../sidecars/ivtc/tfm-overrides.ts';
  import { service } from '../state/engine.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import { Task } from '../state/task.svelte.ts';
  import Button from '../ui/Button.svelte';
  import Panel from '../ui/Panel.svelte';
  import type { FieldEditor } from './editor.svelte.ts';

  const { editor }: { editor: FieldEditor } = $props();
  const { cell, page } = $derived(editor);
  const task = new Task();
  let mics = $state.raw<number[]>();

  const MEANINGS: Record<Match, string> = {
    p: 'The matched field, with its partner from the frame before',
    c: 'The frame as it is',
    n: 'The matched field, with its partner from the next frame',
    b: 'The other field, with its partner from the frame before',
    u: 'The other field, with its partner from the next frame',
  };

  $effect(() => {
    const [step, n] = [editor.built && editor.step, editor.n];
    mics = undefined;
    if (step === undefined || n === undefined || playhead.speed !== 0) return;
    untrack(
      () => void task.run((signal) => service('fields').mics(step, n, signal)).then((found) => found && (mics = found)),
    );
    return () => task.cancel();
  });
</script>

<Panel title={editor.n === undefined ? 'Frame' : `Frame ${editor.n}`}>
  {#snippet actions()}
    <Button icon={Eraser} label="Clear this frame's overrides" disabled={!cell} onclick={() => editor.clear()} />
  {/snippet}
  <div class="matches" role="group" aria-label="Match">
    {#each MATCHES as match, index (match)}
      <button
        aria-pressed={cell?.match === match}
        title={MEANINGS[match]}
        disabled={!cell}
        onclick={() => editor.chooseMatch(match)}
      >
        <b>{match}</b>
        <span class={{ combed: cell && mics && mics[index] > cell.limit }}>{mics?.[index] ?? '–'}</span>
      </button>
    {/each}
  </div>
  <p class="hint">
    {#if editor.n === undefined}This frame is outside the kept ranges.{:else}Five ways to pair its two fields. The lower
      the number, the fewer comb lines.{/if}
  </p>
  <div class="toggles">
    <Button
      aria-pressed={cell?.combed ?? false}
      disabled={!cell}
      title="Treat as combed (X)"
      onclick={() => editor.toggleCombed()}
    >
      Deinterlace
    </Button>
    <Button
      aria-pressed={cell?.dropped ?? false}
      disabled={!cell || !page?.cycle}
      title="Drop or keep (D)"
      onclick={() => editor.toggleDrop()}
    >
      Drop
    </Button>
  </div>
</Panel>

<style>
  .matches,
  .toggles {
    display: grid;
    grid-auto-columns: 1fr;
    grid-auto-flow: column;
    gap: var(--space-1);
  }

  button {
    display: grid;
    padding-block: 3px;
    border: 1px solid var(--line-strong);
    border-radius: var(--radius);
    background: var(--raised);

    &:hover:enabled {
      background: var(--hover);
    }

    &[aria-pressed='true']:enabled {
      border-color: var(--accent);
      background: var(--accent-wash);
      color: var(--accent);
    }
  }

  b {
    font: 600 var(--text-large) / 20px var(--font-code);
  }

  span {
    color: var(--text-soft);
    font-size: 0.6875rem;
  }

  .combed {
    color: var(--warning);
  }
</style>
