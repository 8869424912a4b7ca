import { UserError } from '../../platform/errors.ts';
import type { Episode } from './tokens.ts';

export interface Titles {
  /** The text of titles.txt: a line for each episode. */
  readonly titles?: string;
  /** The text of mkvtitles.txt. Either stands in for the other. */
  readonly mkvTitles?: string;
}

interface Numbering {
  /** Of the episodes that are in the folder or are asked for. */
  readonly lowest: number;
  readonly highest: number;
  readonly lowestAsked: number;
  readonly offset: number;
}

/**
 * Line 1 is episode 1. A file that is too short for that is numbered like the outputs, which `offset` shifts, or
 * failing that it starts at the folder's first episode. Asking for fewer episodes must not move the titles.
 */
function firstEpisode(lines: number, { lowest, highest, lowestAsked, offset }: Numbering): number {
  if (lowest >= 1 && highest <= lines) return 1;
  if (offset !== 0 && lowestAsked + offset >= 1) return 1 - offset;
  return lowest > lines || lowest === 0 ? lowest : 1;
}

/** Makes the `title` of each episode. */
export function titlesFor(
  { titles, mkvTitles }: Titles,
  { asked, found }: Record<'asked' | 'found', readonly number[]>,
  offset: number,
): (number: number) => Episode['title'] {
  const all = [...asked, ...found];
  const numbering = { lowest: Math.min(...all), highest: Math.max(...all), lowestAsked: Math.min(...asked), offset };
  const [names, headers] = [titles || mkvTitles, mkvTitles || titles].map((text) => text?.trimEnd().split('\n'));
  return (number) => (token) => {
    const lines = token === 'EPTITLE' ? names : headers;
    if (!lines)
      throw new UserError(`The template uses ${token}, but no titles were found in a titles.txt or mkvtitles.txt.`);
    const title = lines[number - firstEpisode(lines.length, numbering)]?.trim();
    if (!title) throw new UserError(`The list of titles has none for episode ${number}.`);
    return title;
  };
}
