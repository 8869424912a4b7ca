<script lang="ts">
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import { addressOf, flagsOf, isDefault, type TrackChoice } from '../../dialects/media-json/choice.ts';
  import { TRACK_KINDS, type TrackKind } from '../../media/discs/disc.ts';
  import { titleName } from '../../batch/discs/words.ts';
  import { toBcp47 } from '../../matroska/language.ts';
  import { anyText } from '../../dialects/mkvmerge/options/syntax.ts';
  import { TRACK_OPTIONS } from '../../dialects/mkvmerge/options/track-options.ts';
  import { languageName, spokenLanguage } from '../ui/languages.ts';
  import Button from '../ui/Button.svelte';
  import ValueField from '../ui/ValueField.svelte';
  import { type DraftTitle, keptTracks, offeredRows, type TrackRow } from './draft.ts';
  import { KIND_WORDS, trackName, trackOrigin } from './words.ts';

  interface Props {
    title: DraftTitle;
    /** The titles that tracks can be borrowed from. */
    others: readonly DraftTitle[];
  }

  let { title = $bindable(), others }: Props = $props();
  const FLAGS = { default: 'Default', forced: 'Forced', commentary: 'Commentary' };
  const BORROWED = ['audio', 'subtitle'] as const;
  type Flag = keyof typeof FLAGS;

  const video = $derived(title.rows.video.at(0));
  const offers = $derived(
    others.map((other) => {
      const from = { source: other.discId === title.discId ? undefined : other.discId, title: other.title.id };
      const rows = BORROWED.flatMap((kind) => offeredRows(other, kind, from).map((row) => ({ kind, row })));
      return { label: `${other.disc.name}, ${titleName(other.title.id)}`, rows };
    }),
  );

  const set = (row: TrackRow, change: Partial<TrackChoice>) => (row.choice = { ...row.choice, ...change });

  function hasFlag(kind: TrackKind, row: TrackRow, flag: Flag) {
    if (flag !== 'default') return flagsOf(row.choice, row.track)[flag] ?? false;
    const kept = keptTracks(title.rows[kind]);
    return row.kept && isDefault(kind, kept, kept.indexOf(row.choice));
  }

  function setFlag(kind: TrackKind, row: TrackRow, flag: Flag, on: boolean) {
    if (flag === 'default' && on) for (const other of title.rows[kind]) set(other, { default: undefined });
    set(row, { [flag]: on });
  }

  function borrow(menu: HTMLSelectElement) {
    const [offer, place] = menu.value.split(' ').map(Number);
    const { kind, row } = offers[offer].rows[place];
    title.rows[kind].push({ ...row, kept: true });
    menu.value = '';
  }
</script>

<table>
  <thead class="hint">
    <tr>
      <th class="track">Track</th>
      <th>Language</th>
      <th>Name</th>
      {#each Object.values(FLAGS) as label (label)}<th class={['flag', label]}>{label}</th>{/each}
      <th class="move"><span class="unseen">Order</span></th>
    </tr>
  </thead>
  {#each TRACK_KINDS.filter((kind) => title.rows[kind].length > 0) as kind (kind)}
    {@const rows = title.rows[kind]}
    <tbody>
      <tr><th class="kind" colspan="7" scope="rowgroup">{KIND_WORDS[kind]}</th></tr>
      {#each rows as row, place (row)}
        {@const { core, forced } = addressOf(row.choice)}
        {@const called = [KIND_WORDS[kind], trackName(row), trackOrigin(row)].filter(Boolean).join(' ')}
        <tr>
          <td>
            <label class={['row', { part: core || forced, soft: !row.kept }]}>
              <input type="checkbox" aria-label="Keep {called}" bind:checked={row.kept} />
              <span class="grow">
                <span class="one-line">{trackName(row)}</span>
                {#if trackOrigin(row)}<span class="hint one-line">{trackOrigin(row)}</span>{/if}
              </span>
            </label>
          </td>
          {#if row.kept}
            <td>
              <ValueField
                bare
                label="Language of {called}"
                placeholder={languageName(row.track?.language)}
                syntax={spokenLanguage}
                value={toBcp47(row.choice.language ?? '') ?? row.track?.language}
                onchange={(language) => set(row, { language })}
              />
            </td>
            <td>
              <ValueField
                bare
                label="Name of {called}"
                syntax={anyText}
                value={row.choice.name}
                onchange={(name) => set(row, { name })}
              />
            </td>
            {#each Object.keys(FLAGS) as Flag[] as flag (flag)}
              <td class="flag">
                <input
                  type="checkbox"
                  aria-label="{FLAGS[flag]}: {called}"
                  bind:checked={() => hasFlag(kind, row, flag), (on) => setFlag(kind, row, flag, on)}
                />
              </td>
            {/each}
            <td>
              {#if place > 0}
                <Button
                  icon={ArrowUp}
                  label="Move {called} up"
                  onclick={() => rows.splice(place - 1, 2, row, rows[place - 1])}
                />
              {/if}
            </td>
          {:else}
            <td class="soft unused" colspan="6">{languageName(row.track?.language)}</td>
          {/if}
        </tr>
      {/each}
    </tbody>
  {/each}
</table>

<div class="more">
  {#if video}
    {@const { cropping } = video.choice}
    <ValueField
      label="Cropping"
      placeholder="left,top,right,bottom"
      syntax={TRACK_OPTIONS.cropping.syntax}
      value={cropping && [cropping.left ?? 0, cropping.top ?? 0, cropping.right ?? 0, cropping.bottom ?? 0]}
      onchange={(sides) =>
        set(video, { cropping: sides && { left: sides[0], top: sides[1], right: sides[2], bottom: sides[3] } })}
    />
  {/if}
  {#if offers.some(({ rows }) => rows.length > 0)}
    <select aria-label="Add a track from another title" onchange={(event) => borrow(event.currentTarget)}>
      <option value="" selected disabled>Add a track from another title</option>
      {#each offers as { label, rows }, offer (offer)}
        <optgroup {label}>
          {#each rows as { kind, row }, place (place)}
            <option value="{offer} {place}">
              {KIND_WORDS[kind]}
              {trackName(row)}, {languageName(row.track?.language)}
            </option>
          {/each}
        </optgroup>
      {/each}
    </select>
  {/if}
</div>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }

  th {
    font-weight: 500;
    text-align: start;
  }

  th,
  td {
    padding: 1px var(--space-1);
  }

  td {
    height: calc(var(--control) + 2px);
  }

  .track {
    width: 26%;
  }

  .kind {
    padding-top: var(--space-1);
    border-top: 1px solid var(--line);
    font-weight: 600;
  }

  .flag {
    width: 58px;
    text-align: center;

    &.Commentary {
      width: 86px;
    }

    input {
      vertical-align: middle;
    }
  }

  .move {
    width: 36px;
  }

  .part {
    padding-left: var(--space-4);
  }

  .one-line {
    display: block;
  }

  .unused {
    padding-left: 13px;
  }

  .more {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: var(--space-4);
  }
</style>
