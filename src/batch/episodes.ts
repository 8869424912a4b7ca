// Episode numbers in names, and lists of them.
import { UserError } from '../platform/errors.ts';
import { quoted } from '../sidecars/lines.ts';

export interface EpisodeNumber {
  readonly episode: number;
  readonly season?: number;
  /** Where the episode's digits are in the name. */
  readonly start: number;
  readonly end: number;
}

/** Checksums, sizes, codecs, channels, dates and years. */
const OTHER_NUMBERS =
  /[[(][\da-f]{8}[\])]|\d{3,4}x\d{3,4}|\d{3,4}[pi](?![a-z])|(?<![a-z])(?:[xh]\.?26[45]|mp[234]|e?ac-?3|vp[89]|av1|hi10p?|(?:season|series) ?\d+)|\d+[ -]?(?:bits?|fps|ch|k)(?![a-z])|(?<!\d)[257]\.[01](?!\d)|(?<=\d)v\d(?!\d)|(?<!\d)(?:19|20)\d\d(?:[-.]\d\d[-.]\d\d)?(?!\d)/gi;

/** The surest first. */
const FORMS = [
  /(?<![a-z])s(?<season>\d{1,4})[ ._-]?e(?<episode>\d{1,4})(?!\d)/di,
  /(?<![a-z\d])(?<season>\d{1,2})x(?<episode>\d{2,3})(?!\d)/di,
];
const LOOSE_FORMS = [
  /(?:(?<![a-z])(?:episode|ep|e|folge|part)|[#第])[ ._-]?(?<episode>\d{1,4})(?!\d)/di,
  /[ _]-[ _](?<episode>\d{1,4})(?![\da-z])/di,
  /^(?<episode>\d{1,3})(?:\. | - |$)/di,
  /(?<!\d)(?<episode>\d{1,4})\D*$/di,
];

function firstMatch(forms: readonly RegExp[], text: string): EpisodeNumber | undefined {
  for (const form of forms) {
    const { groups, indices } = form.exec(text) ?? {};
    const [start, end] = indices?.groups?.episode ?? [0, 0];
    if (groups) return { episode: Number(groups.episode), season: seasonFrom(groups.season), start, end };
  }
  return undefined;
}

const seasonFrom = (digits: string | undefined) => (digits === undefined ? undefined : Number(digits));

/** The episode that a name without its extension stands for. */
export const episodeIn = (stem: string): EpisodeNumber | undefined =>
  firstMatch(FORMS, stem) ??
  firstMatch(
    LOOSE_FORMS,
    stem.replace(OTHER_NUMBERS, ({ length }) => ' '.repeat(length)),
  );

/** The season that a path names, as in "Season 2/05.srt". */
export const seasonIn = (path: string): number | undefined =>
  seasonFrom([...path.matchAll(/(?<![a-z])(?:season|series|s)[ ._]?(\d{1,2})(?![\da-z])/gi)].at(-1)?.[1]);

const MAX_EPISODES = 10_000;

export interface EpisodeList {
  /** In the order given. */
  readonly numbers: readonly number[];
  /** How many digits a number is padded to: two, unless the list is written with more zeros. */
  readonly digits: number;
}

/** Reads a list such as `5-8,1-4,9`. */
export function parseEpisodes(text: string): EpisodeList {
  const numbers = new Set<number>();
  for (const item of text.split(',').filter((each) => each.trim())) {
    const [, from, to = from] = /^\s*(\d{1,6})\s*(?:[-–]\s*(\d{1,6})\s*)?$/.exec(item) ?? [];
    if (!from) throw new UserError(`${quoted(item)} is not an episode or a range. Write a list such as 5-8,1-4,9.`);
    const [first, last] = [Number(from), Number(to)];
    if (last < first) throw new UserError(`The episodes ${quoted(item)} end before they start.`);
    if (numbers.size + last - first >= MAX_EPISODES)
      throw new UserError(`A list can have at most ${MAX_EPISODES} episodes.`);
    for (let number = first; number <= last; number++) numbers.add(number);
  }
  if (numbers.size === 0) throw new UserError('The list of episodes is empty. Write one such as 5-8,1-4,9.');
  return { numbers: [...numbers], digits: Math.max(2, /\b0\d+/.exec(text)?.[0].length ?? 0) };
}
