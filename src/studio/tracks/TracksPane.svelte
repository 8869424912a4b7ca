<script lang="ts">
  import GripVertical from '@lucide/svelte/icons/grip-vertical';
  import { tick } from 'svelte';
  import { AUDIO_LABELS } from '../export/labels.ts';
  import { project } from '../state/project.svelte.ts';
  import FileName from '../ui/FileName.svelte';
  import { languageName } from '../ui/languages.ts';
  import { keepTracks, setRows, trackRows } from './edit-tracks.ts';
  import { selection } from './errands.svelte.ts';
  import { KIND_ICONS } from './icons.ts';
  import Pane from './Pane.svelte';
  import type { Row } from './rows.ts';
  import TrackDetails from './TrackDetails.svelte';
  import { FLAG_NAMES, hasFlag, nameOfRow, summaryOf, KIND_NAMES } from './words.ts';

  const BADGES = ['default', 'forced', 'commentary'] as const;

  const tracks = $derived(trackRows());
  const selected = $derived(tracks.find(({ key }) => key === selection.key) ?? tracks.at(0));
  let dragged = $state<number>();
  let over = $state<number>();
  let announcement = $state('');

  function badgesOf({ header, settings }: Row): string[] {
    const codec = header.type === 'audio' ? (settings.audio?.codec ?? project.recipe.audio?.codec ?? 'copy') : 'copy';
    return [
      ...(settings.burn
        ? [settings.burn === 'forced' ? 'Forced lines burnt in' : 'Burnt in']
        : BADGES.filter((flag) => hasFlag(header, flag)).map((flag) => FLAG_NAMES[flag])),
      ...(settings.delay ? [`${settings.delay} ms`] : []),
      ...(codec === 'copy' || codec === 'none' ? [] : [`To ${AUDIO_LABELS[codec].replace(/ \(.*/, '')}`]),
    ];
  }

  function move(from: number, to: number) {
    if (from === to || !tracks[to]) return;
    setRows(tracks.toSpliced(from, 1).toSpliced(to, 0, tracks[from]));
    selection.key = tracks[to].key;
    announcement = `Moved to place ${to + 1} of ${tracks.length}.`;
  }

  async function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }, index: number) {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    const grip = event.currentTarget;
    event.preventDefault();
    move(index, index + step);
    // Moving a row takes the focus off it.
    await tick();
    grip.focus();
  }

  function ondragover(event: DragEvent, index: number) {
    if (dragged === undefined) return;
    event.preventDefault();
    over = index;
  }
</script>

<Pane>
  {#snippet side()}
    {#if selected}{#key selected.key}<TrackDetails row={selected} />{/key}{/if}
  {/snippet}
  <table aria-label="Tracks">
    <thead>
      <tr>
        <th class="control"><span class="unseen">Order</span></th>
        <th class="control"><span class="unseen">Keep</span></th>
        <th>Track</th>
        <th class="language">Language</th>
        <th>Name and flags</th>
        <th class="file">From</th>
      </tr>
    </thead>
    <tbody>
      {#each tracks as track, index (track.key)}
        {@const { key, header, input } = track}
        {@const { codec } = track.track}
        {@const Icon = KIND_ICONS[header.type]}
        {@const called = nameOfRow(track)}
        <tr
          class={{
            selected: track === selected,
            dropped: !track.kept,
            above: over === index && index < (dragged ?? 0),
            below: over === index && index > (dragged ?? 0),
          }}
          draggable="true"
          onclick={() => (selection.key = key)}
          ondragstart={(event) => {
            dragged = index;
            event.dataTransfer?.setData('text/plain', called);
          }}
          ondragover={(event) => ondragover(event, index)}
          ondrop={(event) => {
            if (dragged === undefined) return;
            event.preventDefault();
            move(dragged, index);
          }}
          ondragend={() => (dragged = over = undefined)}
        >
          <td>
            <button
              class="grip"
              aria-label="Move {called}"
              title="Drag, or press the up and down arrows"
              onkeydown={(event) => onkeydown(event, index)}
            >
              <GripVertical size={15} aria-hidden="true" />
            </button>
          </td>
          <td>
            <input
              type="checkbox"
              aria-label="Keep {called}"
              checked={track.kept}
              onchange={() => keepTracks((each) => (each.key === key) !== each.kept)}
            />
          </td>
          <td>
            <button class="track row" aria-pressed={track === selected}>
              <Icon size={18} strokeWidth={1.75} aria-hidden="true" />
              <span class="grow">
                <span class="codec one-line">{codec}<span class="unseen">, {called}</span></span>
                <span class="hint one-line">
                  {summaryOf(header) || (input.media.encoding ?? KIND_NAMES[header.type])}
                </span>
              </span>
            </button>
          </td>
          <td class={['one-line language', { soft: (header.language ?? 'und') === 'und' }]}>
            {languageName(header.language)}
          </td>
          <td>
            <p class="one-line">{header.name}</p>
            <p class="badges">
              {#each badgesOf(track) as badge (badge)}<span>{badge}</span>{/each}
            </p>
          </td>
          <td class="soft file"><FileName name={input.name} /></td>
        </tr>
      {/each}
    </tbody>
  </table>
  {#if tracks.length === 0}<p class="nothing">No tracks yet. Add a video, sound or subtitles.</p>{/if}
  <p class="unseen" role="status">{announcement}</p>
</Pane>

<style>
  .control {
    width: 30px;
  }

  .language {
    width: 16%;
  }

  .file {
    width: 20%;
  }

  tbody tr:hover:not(.selected) {
    background: var(--panel);
  }

  .dropped {
    color: var(--text-soft);

    .codec {
      text-decoration: line-through;
    }
  }

  .above {
    box-shadow: 0 -2px var(--accent);
  }

  .below {
    box-shadow: 0 2px var(--accent);
  }

  .grip {
    display: grid;
    place-items: center;
    width: 24px;
    height: var(--control);
    color: var(--text-soft);
    cursor: grab;
  }

  input,
  .track .one-line {
    display: block;
  }

  .track {
    gap: 10px;
    width: 100%;
    text-align: left;
  }

  .codec {
    font-weight: 500;
  }

  @media (width < 640px) {
    .file,
    .language {
      display: none;
    }
  }

  .badges {
    display: flex;
    flex-wrap: wrap;
    gap: 2px var(--space-1);

    span {
      padding: 0 6px;
      border: 1px solid var(--line-strong);
      border-radius: 9px;
      color: var(--text-soft);
      font-size: 0.6875rem;
    }
  }
</style>
