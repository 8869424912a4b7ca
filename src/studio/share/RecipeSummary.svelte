<!-- @component All that a recipe does, in words. -->
<script lang="ts">
  import { formatBytes } from '../../platform/bytes.ts';
  import { bytesOf } from '../../project/sizes.ts';
  import type { Recipe } from '../../project/schema.ts';
  import type { TrackEntry } from '../../project/schema/tracks.ts';
  import { AUDIO_LABELS, VIDEO_LABELS } from '../export/labels.ts';
  import { titleOf } from '../steps/catalogue.svelte.ts';
  import { modeOf } from '../tracks/split-modes.ts';
  import Facts from '../ui/Facts.svelte';
  import { countOf } from '../ui/format.ts';
  import { languageName } from '../ui/languages.ts';

  const { recipe }: { recipe: Recipe } = $props();

  const MOST_LISTED = 12;
  const settings = (values: object = {}) =>
    Object.entries(values)
      .map(([name, value]) => `${name} ${typeof value === 'string' ? value : JSON.stringify(value)}`)
      .join(', ');
  const listed = (items: string[] = []) =>
    items.slice(0, MOST_LISTED).join(', ') +
    (items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '');

  function codecWords({ codec, ...options }: { codec?: string } = {}, labels: Record<string, string>): string {
    return [codec && labels[codec], settings(options).replace('crf', 'CRF')].filter(Boolean).join(', ');
  }

  /** Nothing for a track that is simply kept. */
  function trackWords({ from, keep, burn, audio, delay, name, steps }: TrackEntry): string[] {
    const place = from.language ? `in ${languageName(from.language)}` : from.index !== undefined && from.index + 1;
    const done = [
      keep === false && 'left out',
      burn && (burn === 'forced' ? 'with the forced lines burnt in' : 'burnt in'),
      audio?.codec && `as ${AUDIO_LABELS[audio.codec]}`,
      steps && countOf(steps.length, 'step'),
      delay && `${Math.abs(delay)} ms ${delay > 0 ? 'later' : 'earlier'}`,
      name && `“${name}”`,
    ].filter(Boolean);
    const subject = [from.type ?? 'tracks', place, from.file && `of ${from.file}`].filter(Boolean).join(' ');
    return done.length > 0 || from.file ? [`${subject} ${done.join(' ')}`.trim()] : [];
  }

  function keepWords([kind, choice]: [string, boolean | number[] | undefined]): string[] {
    if (Array.isArray(choice) && choice.length > 0)
      return [`only ${kind} ${choice.map((place) => place + 1).join(' and ')}`];
    return choice === true || choice === undefined ? [] : [`no ${kind}`];
  }

  const steps = $derived(
    (recipe.steps ?? []).map(({ filter, args, enabled, ranges }, index) => {
      const details = [enabled === false && 'off', ranges && countOf(ranges.length, 'range'), settings(args)]
        .filter(Boolean)
        .join(', ');
      return [`Step ${index + 1}`, titleOf(filter) + (details && ` (${details})`)];
    }),
  );
  const facts = $derived({
    ...(steps.length > 0 ? Object.fromEntries(steps) : { Steps: 'None' }),
    Script:
      recipe.script !== undefined &&
      countOf(recipe.script.trimEnd().split('\n').length, 'line') +
        (recipe.output === undefined ? '' : `, output ${recipe.output}`),
    Plugins: settings(recipe.plugins),
    Source: recipe.source?.applyPulldown && 'Follows the pulldown flags',
    Joins: listed(recipe.append),
    'Kept frames': listed(recipe.trims?.map(([first, last]) => `${first}–${last ?? 'end'}`)),
    'Shared parts': listed(recipe.shared?.map(({ title }) => title)),
    Chapters: listed([
      ...(recipe.editions?.at(0)?.chapters.map(({ names }) => names.at(0)?.text || 'unnamed') ?? []),
      ...(recipe.chapters?.map(({ frame, title }) => title || `frame ${frame}`) ?? []),
    ]),
    Title: recipe.title,
    Date: recipe.date,
    Events: listed(
      recipe.events?.map(({ frame, title, date }) => [date, title].filter(Boolean).join(' ') || `frame ${frame}`),
    ),
    Container: recipe.container?.toUpperCase(),
    Video: codecWords(recipe.video, VIDEO_LABELS),
    Audio: codecWords(recipe.audio, AUDIO_LABELS),
    Plays: recipe.plays,
    'Size limit': recipe.size && formatBytes(bytesOf(recipe.size)),
    Tracks: listed([
      ...(recipe.tracks ?? []).flatMap(trackWords),
      ...Object.entries(recipe.keep ?? {}).flatMap(keepWords),
    ]),
    Attachments: listed(recipe.attachments?.map(({ file }) => file)),
    Split: recipe.split && modeOf(recipe.split).label,
    Copies: listed(recipe.copies?.map(({ name }) => name)),
  });
</script>

<div><Facts {facts} /></div>

<style>
  div {
    padding: var(--space-3);
    border-radius: var(--radius);
    background: var(--ground);
  }
</style>
