// Finds the disc and the title that media.json names.
import { suggestion } from '../../engine/suggest.ts';
import { UserError } from '../../platform/errors.ts';
import { SECOND } from '../../sidecars/clock.ts';
import { folded } from '../../platform/paths.ts';
import { listed } from '../../platform/words.ts';
import type { TrackAddress } from './choice.ts';
import { type Disc, longestOf, type Title } from '../../media/discs/disc.ts';
import { contentOf } from './main-titles.ts';

/** MakeMKV's name for the playlist that the disc's Java menu would play. */
const MAIN_FEATURE = /^\(?FPL_MainFeature\)?$/i;

export function discsCalled(id: string, discs: readonly Disc[]): Disc[] {
  const hash = /(?:^|:)([\da-f]{40})$/i.exec(id)?.[1].toLowerCase();
  if (hash) return discs.filter((disc) => disc.hash === hash).slice(0, 1);
  const wanted = folded(id.replaceAll('\\', '/'));
  const byPath = discs.filter(({ path }) => folded(path) === wanted);
  return byPath.length > 0 ? byPath : discs.filter(({ name }) => folded(name) === wanted);
}

export function findDisc(id: string, discs: readonly Disc[]): Disc {
  const found = discsCalled(id, discs);
  if (found.length === 1) return found[0];
  const names = discs.map(({ name }) => name);
  if (found.length === 0) throw new UserError(`There is no disc "${id}" in the folder${suggestion(id, names)}`);
  throw new UserError(
    `"${id}" could be ${listed(
      found.map(({ path }) => path),
      'or',
    )}; name one by its path.`,
  );
}

function mainFeature({ name, titles }: Disc): Title | undefined {
  const longest = longestOf(titles);
  const rivals = titles.filter(
    (title) => longest && title.duration > longest.duration - 60 * SECOND && !/:[2-9]$/.test(title.id),
  );
  const playlists = rivals.filter(({ id }) => !id.endsWith('.m2ts'));
  const distinct = [...new Map(playlists.toReversed().map((title) => [contentOf(title), title])).values()].reverse();
  if (distinct.length < 2) return distinct[0] ?? longest;
  throw new UserError(
    `The main feature of ${name} could be ${listed(
      distinct.map(({ id }) => id),
      'or',
    )}; name one of them.`,
  );
}

/** Leading zeros and the first angle's number may be left out. */
const plain = (id: string) =>
  id
    .trim()
    .toLowerCase()
    .replace(/^0+|:1$/g, '');

export function findTitle(id: string, disc: Disc): Title {
  const title = MAIN_FEATURE.test(id) ? mainFeature(disc) : disc.titles.find((each) => plain(each.id) === plain(id));
  if (title) return title;
  throw new UserError(
    disc.problem ?? `${disc.name} has no title ${id}; it has ${listed(disc.titles.map((each) => each.id))}.`,
  );
}

export interface DiscTitle {
  readonly disc: Disc;
  readonly title: Title;
}

/** The title that a track of the title `own` is taken from. */
export function titleAt(address: TrackAddress, own: DiscTitle, discs: readonly Disc[]): DiscTitle {
  if (address.title === undefined) {
    if (address.source === undefined) return own;
    throw new UserError(`A track from the disc "${address.source}" needs a title as well.`);
  }
  const disc = address.source === undefined ? own.disc : findDisc(address.source, discs);
  return { disc, title: findTitle(address.title, disc) };
}
