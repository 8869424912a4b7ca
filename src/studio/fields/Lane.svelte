<!-- @component The frames around the playhead, each with its match, its combing and whether it is dropped. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { FieldCell } from '../services/fields.ts';
  import { playhead } from '../state/playhead.svelte.ts';
  import type { FieldEditor } from './editor.svelte.ts';

  const { editor }: { editor: FieldEditor } = $props();

  const CELL_PX = 26;
  const USUAL_CYCLE = 5;
  const cycle = $derived(editor.page?.cycle ?? USUAL_CYCLE);

  const isForced = ({ forced }: FieldCell) => forced.match || forced.combed || forced.drop;
  const isChosen = (n: number) => editor.range && n >= editor.range.first && n <= editor.range.last;
  /** The dotted line, at half height, is where a frame starts to count as combed. */
  const heightOf = ({ mic = 0, limit }: FieldCell) => Math.min(100, (50 * mic) / Math.max(limit, 1));

  function describe(cell: FieldCell) {
    const states = [cell.combed && 'combed', cell.dropped && 'dropped', isForced(cell) && 'overridden'];
    return [`Frame ${cell.n}`, `match ${cell.match}`, ...states.filter(Boolean)].join(', ');
  }

  function choose({ n, moment }: FieldCell, extend: boolean) {
    const from = editor.n ?? n;
    if (extend) editor.range = { first: Math.min(from, n), last: Math.max(from, n) };
    if (moment) playhead.seek(moment.frame, moment.phase);
  }
</script>

<div
  class="lane"
  role="group"
  aria-label="Matches"
  aria-busy={editor.reading.running}
  style:grid-template-columns="repeat({Math.max(editor.room, 1)}, 1fr)"
  bind:clientWidth={null, (width) => (editor.room = Math.floor((width ?? 0) / CELL_PX))}
>
  {#each editor.page?.cells.slice(0, editor.room) ?? [] as cell (cell.n)}
    {@const { n, combed, dropped } = cell}
    <button
      class={{ combed, dropped, forced: isForced(cell), chosen: isChosen(n), start: n % cycle === 0 }}
      aria-label={describe(cell)}
      aria-current={n === editor.n}
      title={describe(cell) + (cell.mic === undefined ? '' : `, MIC ${cell.mic}`)}
      tabindex={n === editor.n ? 0 : -1}
      onclick={(event) => choose(cell, event.shiftKey)}
    >
      <span class="number" data-number={n % cycle === 0 ? n : ''}></span>
      <span class="meter"><span style:height="{heightOf(cell)}%"></span></span>
      <span class="letter">{cell.match}</span>
      <span class="drop">
        {#if dropped}<X size={12} strokeWidth={3} aria-hidden="true" />{/if}
      </span>
    </button>
  {/each}
</div>

<style>
  .lane {
    display: grid;
    height: 92px;
    margin-top: var(--space-1);
    overflow: hidden;
    border-radius: 4px;
    background: var(--ground);
    user-select: none;
  }

  button {
    display: grid;
    grid-template: 18px 1fr 22px 16px / minmax(0, 1fr);
    min-width: 0;
    outline-offset: -2px;

    &:hover {
      background: var(--hover);
    }

    &[aria-current='true'] {
      border-radius: 4px;
      box-shadow: inset 0 0 0 1.5px var(--text);
    }
  }

  .start {
    box-shadow: inset 1px 0 var(--line-strong);
  }

  .chosen {
    background: var(--accent-wash);
  }

  .number {
    z-index: 1;
    padding: 2px 0 0 5px;
    color: var(--text-soft);
    font-size: 0.6875rem;
    text-align: start;
    pointer-events: none;

    /* The button's name has it already. */
    &::before {
      content: attr(data-number);
    }
  }

  .meter {
    position: relative;
    display: flex;
    align-items: end;
    justify-content: center;

    &::before {
      content: '';
      position: absolute;
      inset: 50% 0 auto;
      border-top: 1px dotted var(--line-strong);
    }

    span {
      z-index: 1;
      width: 10px;
      min-height: 2px;
      border-radius: 2px 2px 0 0;
      background: var(--line-strong);
    }
  }

  .letter {
    justify-self: center;
    width: 18px;
    margin-top: 3px;
    border-radius: 4px;
    font: 600 var(--text-body) / 18px var(--font-code);
  }

  .dropped .letter {
    color: var(--text-soft);
    font-weight: 400;
  }

  .combed .meter span {
    background: var(--warning);
  }

  .combed .letter {
    color: var(--warning);
  }

  .forced .letter {
    background: var(--accent);
    color: var(--on-accent);
  }

  .drop {
    display: grid;
    place-items: start center;
    padding-top: 1px;
    color: var(--danger);
  }
</style>
