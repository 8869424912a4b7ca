// A choice of titles and tracks, in the terms of media.json. The studio's page uses this too, so it needs nothing heavy.
import { type Disc, type DiscTrack, type Title, TRACK_KINDS, type TrackKind } from '../../media/discs/disc.ts';

export interface TrackAddress {
  /** Another disc, and another title. */
  readonly source?: string;
  readonly title?: string;
  /** Its place among the title's tracks of its kind, from 0. */
  readonly index: number;
  readonly core?: boolean;
  readonly forced?: boolean;
}

export interface TrackChoice {
  readonly track: number | TrackAddress;
  readonly name?: string;
  readonly language?: string;
  readonly default?: boolean;
  readonly forced?: boolean;
  readonly commentary?: boolean;
  readonly cropping?: Readonly<Partial<Record<'left' | 'top' | 'right' | 'bottom', number>>>;
}

export interface Naming {
  readonly path?: string;
  readonly name?: string;
  readonly year?: number;
  readonly version?: string;
  readonly season?: number;
  readonly episode?: number;
  readonly title?: string;
  readonly extra?: string;
  readonly type?: string;
}

export type Entry = Naming & Readonly<Partial<Record<TrackKind, readonly TrackChoice[]>>>;

/** One output. Its entry has the defaults of its disc and its file filled in. */
export interface Choice {
  readonly disc: string;
  readonly title: string;
  readonly entry: Entry;
}

export const addressOf = ({ track }: TrackChoice): TrackAddress =>
  typeof track === 'number' ? { index: track } : track;

/** With nothing said, the first video and the first sound are kept, and no subtitles. */
export function tracksOf(entry: Entry, title: Pick<Title, 'tracks'>, kind: TrackKind): readonly TrackChoice[] {
  return entry[kind] ?? (kind === 'subtitle' || title.tracks[kind].length === 0 ? [] : [{ track: 0 }]);
}

/** Whether a track plays unless the viewer picks another. The first sound does if none is named. */
export const isDefault = (kind: TrackKind, all: readonly TrackChoice[], place: number): boolean =>
  all[place].default ?? (kind !== 'subtitle' && place === 0 && !all.some((other) => other.default));

/** What the choice says, or else the disc. A track of forced subtitles alone is a forced track. */
export function flagsOf(choice: TrackChoice, track?: DiscTrack): Pick<TrackChoice, 'forced' | 'commentary'> {
  return {
    forced: choice.forced ?? addressOf(choice).forced ?? track?.forced,
    commentary: choice.commentary ?? track?.commentary,
  };
}

/** What media.json calls a disc: its name, with its hash, or its path where another disc has the same name. */
export function discId(disc: Pick<Disc, 'name' | 'path' | 'hash'>, all: readonly Pick<Disc, 'name'>[]): string {
  if (disc.hash) return `${disc.name}:${disc.hash}`;
  return all.filter(({ name }) => name === disc.name).length > 1 ? disc.path || disc.name : disc.name;
}

export function everyTrack({ tracks }: Pick<Title, 'tracks'>): Pick<Entry, 'audio' | 'subtitle'> {
  const all = (list: readonly DiscTrack[]) => list.map((_, track) => ({ track }));
  return { audio: all(tracks.audio), subtitle: all(tracks.subtitle) };
}

const SHARED_KEYS = ['path', 'name', 'year', 'season'] as const;
const KEY_ORDER = [
  'path',
  'name',
  'year',
  'version',
  'season',
  'episode',
  'title',
  'extra',
  'type',
  ...TRACK_KINDS,
] as const;

const only = (entry: Entry, keys: readonly (keyof Entry)[]) => Object.fromEntries(keys.map((key) => [key, entry[key]]));

/** The text of a media.json. What all the titles of a disc have in common is written once, as its defaults. */
export function writeMediaJson(choices: readonly Choice[]): string {
  const discs = [...new Set(choices.map(({ disc }) => disc))].map((disc) => {
    const own = choices.filter((choice) => choice.disc === disc);
    const [{ entry: first }] = own;
    const isShared = (key: keyof Entry) =>
      first[key] !== undefined && own.every(({ entry }) => entry[key] === first[key]);
    const shared: (keyof Entry)[] = own.length > 1 ? SHARED_KEYS.filter(isShared) : [];
    const rest = KEY_ORDER.filter((key) => !shared.includes(key));
    const titles = own.map(({ title, entry }) => [title, only(entry, rest)]);
    return [disc, Object.fromEntries([...(shared.length > 0 ? [['', only(first, shared)]] : []), ...titles])];
  });
  return `${JSON.stringify(Object.fromEntries(discs), null, 4)}\n`;
}
