// What to take from a disc when nobody has chosen.
import { SECOND } from '../../sidecars/clock.ts';
import { type Choice, discId, everyTrack } from './choice.ts';
import { type Disc, longestOf, type Title } from '../../media/discs/disc.ts';

/** Shorter titles are logos, warnings and menu backgrounds. */
const SHORTEST = 120 * SECOND;

function piecesOf({ layout }: Title): string[] {
  if ('items' in layout) return layout.items.map(({ clip, from, to }) => `${clip} ${from} ${to}`);
  return layout.cells.map(({ first, last }) => `${JSON.stringify(layout.video[0])} ${first} ${last}`);
}

/** The same for two titles that play the same pictures. */
export const contentOf = (title: Title): string => piecesOf(title).join();

/** A menu's background plays one clip over and over. */
const loops = (title: Title) => new Set(piecesOf(title)).size * 2 < piecesOf(title).length;

const richness = ({ tracks, chapters }: Title) => tracks.audio.length + tracks.subtitle.length + chapters.length;

/** The titles worth keeping: no bare clips, further angles, loops or repeats, and no short ones if any is long. */
export function mainTitles({ titles }: Disc): Title[] {
  const best = new Map<string, Title>();
  for (const title of titles.filter((each) => !/\.m2ts$|:[2-9]$/.test(each.id) && !loops(each))) {
    const rival = best.get(contentOf(title));
    if (!rival || richness(title) > richness(rival)) best.set(contentOf(title), title);
  }
  const distinct = [...best.values()];
  const long = distinct.filter(({ duration }) => duration >= SHORTEST);
  return long.length > 0 ? long : distinct;
}

export const extraName = ({ id }: Title): string => `Title ${parseInt(id)}`;

/** The longest title is taken for the film, and the others for its extras. All their tracks are kept. */
export function defaultChoices(disc: Disc, all: readonly Disc[]): Choice[] {
  const titles = mainTitles(disc);
  const film = longestOf(titles);
  return titles.map((title) => ({
    disc: discId(disc, all),
    title: title.id,
    entry: {
      name: disc.label,
      extra: title === film ? undefined : extraName(title),
      ...everyTrack(title),
    },
  }));
}
