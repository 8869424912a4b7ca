// The titles of some discs while they are being chosen. It keeps the settings of whatever is unticked.
import {
  addressOf,
  type Choice,
  discId,
  type Entry,
  everyTrack,
  type Naming,
  type TrackAddress,
  type TrackChoice,
  tracksOf,
} from '../../dialects/media-json/choice.ts';
import { type Disc, type DiscTrack, TRACK_KINDS, type TrackKind } from '../../media/discs/disc.ts';
import type { DiscSurvey } from '../../batch/discs/discs.ts';
import { type DiscTitle, titleAt } from '../../dialects/media-json/lookup.ts';
import { extraName, mainTitles } from '../../dialects/media-json/main-titles.ts';
import { isUserError } from '../../platform/errors.ts';

export interface TrackRow {
  kept: boolean;
  choice: TrackChoice;
  /** Missing if media.json names a track that is not there. */
  readonly track?: DiscTrack;
}

export interface DraftTitle extends DiscTitle {
  readonly discId: string;
  /** It is listed even while logos, menus and repeats are hidden. */
  readonly main: boolean;
  kept: boolean;
  naming: Naming;
  readonly rows: Record<TrackKind, TrackRow[]>;
}

export type Role = 'film' | 'episode' | 'extra';

export const roleOf = ({ extra, episode }: Naming): Role =>
  extra !== undefined ? 'extra' : episode === undefined ? 'film' : 'episode';

export function inRole({ naming, title }: DraftTitle, role: Role): Naming {
  const { path, name, year, season } = naming;
  if (role === 'extra') return { path, name, year, season, extra: extraName(title) };
  return role === 'film' ? { path, name, year } : { path, name, year, season: season ?? 1, episode: 1 };
}

/** Each track, and after it its core or its forced subtitles. `from` names the title, if it is another. */
export function offeredRows(
  { title }: DiscTitle,
  kind: TrackKind,
  from?: Pick<TrackAddress, 'source' | 'title'>,
): TrackRow[] {
  return title.tracks[kind].flatMap((track, index) => {
    const part = kind === 'subtitle' ? { forced: true } : track.core && { core: true };
    const addresses = [from ? { ...from, index } : index, ...(part ? [{ ...from, index, ...part }] : [])];
    return addresses.map((address) => ({ kept: false, choice: { track: address }, track }));
  });
}

function keyOf({ choice }: TrackRow): string {
  const { source, title, index, core, forced } = addressOf(choice);
  return [source, title, index, Boolean(core), Boolean(forced)].join('/');
}

function rowsOf(own: DiscTitle, entry: Entry, kind: TrackKind, discs: readonly Disc[]): TrackRow[] {
  const kept = tracksOf(entry, own.title, kind).map((choice): TrackRow => {
    try {
      const address = addressOf(choice);
      return { kept: true, choice, track: titleAt(address, own, discs).title.tracks[kind][address.index] };
    } catch (error) {
      if (isUserError(error)) return { kept: true, choice };
      throw error;
    }
  });
  // What is not kept goes after the row that it follows on the disc.
  const rows = [...kept];
  let after = -1;
  for (const offered of offeredRows(own, kind)) {
    const found = rows.findIndex((row) => keyOf(row) === keyOf(offered));
    if (found < 0) rows.splice(++after, 0, offered);
    else after = found;
  }
  return rows;
}

function namingOf(entry: Entry): Naming {
  return Object.fromEntries(Object.entries(entry).filter(([key]) => !TRACK_KINDS.some((kind) => kind === key)));
}

export function draftOf({ discs, choices }: DiscSurvey): DraftTitle[] {
  return discs.flatMap((disc) => {
    const id = discId(disc, discs);
    const own = choices.filter((choice) => choice.disc === id);
    const main = new Set(
      [...mainTitles(disc).map((title) => title.id), ...own.map(({ title }) => title)].map(
        (each) => each.split(':')[0],
      ),
    );
    const { path, name = disc.label, year }: Entry = own.at(0)?.entry ?? {};
    return disc.titles.map((title) => {
      const chosen = own.find((choice) => choice.title === title.id);
      const entry = chosen?.entry ?? { path, name, year, extra: extraName(title), ...everyTrack(title) };
      const rows = (kind: TrackKind) => rowsOf({ disc, title }, entry, kind, discs);
      return {
        disc,
        title,
        discId: id,
        main: main.has(title.id.split(':')[0]),
        kept: chosen !== undefined,
        naming: namingOf(entry),
        rows: { video: rows('video'), audio: rows('audio'), subtitle: rows('subtitle') },
      };
    });
  });
}

export const keptTracks = (rows: readonly TrackRow[]): TrackChoice[] =>
  rows.flatMap(({ kept, choice }) => (kept ? [choice] : []));

/** What `before` chose of discs that are not here stays, so that one media.json can serve a whole shelf. */
export function choicesOf(draft: readonly DraftTitle[], before: readonly Choice[]): Choice[] {
  const elsewhere = before.filter(
    ({ disc, title }) => !draft.some((each) => each.discId === disc && each.title.id === title),
  );
  const here = draft.flatMap(({ kept, discId: disc, title, naming, rows }) => {
    const [video, audio, subtitle] = TRACK_KINDS.map((kind) => keptTracks(rows[kind]));
    const isPlain = JSON.stringify(video) === JSON.stringify([{ track: 0 }]);
    return kept
      ? [{ disc, title: title.id, entry: { ...naming, video: isPlain ? undefined : video, audio, subtitle } }]
      : [];
  });
  return [...elsewhere, ...here];
}

/** The disc's extras and episodes follow a new name, year or folder. Another film that is ticked keeps its own. */
export function rename(draft: readonly DraftTitle[], title: DraftTitle, naming: Naming): void {
  const { path, name, year } = naming;
  const old = title.naming;
  for (const other of roleOf(old) === 'extra' ? [] : draft) {
    const agrees = other.naming.name === old.name && other.naming.year === old.year && other.naming.path === old.path;
    const follows = !other.kept || roleOf(other.naming) !== 'film';
    if (other.discId === title.discId && agrees && follows) other.naming = { ...other.naming, path, name, year };
  }
  title.naming = naming;
}

/** Makes the ticked titles after `first` its next episodes. */
export function numberEpisodes(draft: readonly DraftTitle[], first: DraftTitle): void {
  const { path, name, year, season, episode = 0 } = first.naming;
  const following = draft.slice(draft.indexOf(first) + 1).filter(({ kept }) => kept);
  following.forEach(
    (each, n) => (each.naming = { path, name, year, season, episode: episode + n + 1, title: each.naming.title }),
  );
}
