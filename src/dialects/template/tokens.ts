// The words that stand for something in a template. Each is replaced in one pass, so a title is only ever text.
export interface Episode {
  readonly number: number;
  readonly digits: number;
  /** For `EPTITLE` and `MKVTITLE`. It throws if there is none. */
  title(token: string): string;
}

/** Splitting by it leaves the tokens at the odd places. */
export const TOKEN = /(EPNUM(?:MOD\([-+]?\d{1,6}\))?|EPTITLE|MKVTITLE|\*{2,})/;
const LONE_OFFSET = /(?<!EPNUM)MOD\(([-+]?\d{1,6})\)/;

export const isNumberToken = (token: string): boolean => token.startsWith('EPNUM');

/** The offset of the first episode number in a text. */
export const offsetIn = (text: string): number => Number(/EPNUM(?:MOD\(([-+]?\d+)\))?/.exec(text)?.[1] ?? 0);

export const numberToken = (offset: number): string => (offset === 0 ? 'EPNUM' : `EPNUMMOD(${offset})`);

/** `clean` is applied to titles. An offset that stands alone applies to every plain `EPNUM` of the text. */
export function fill(text: string, episode: Episode, clean = (title: string) => title): string {
  const shared = Number(LONE_OFFSET.exec(text)?.[1] ?? 0);
  const parts = (LONE_OFFSET.test(text) ? text.replace(LONE_OFFSET, '').trim() : text).split(TOKEN);
  const filled = parts.map((part, index) => {
    if (index % 2 === 0 || part.startsWith('*')) return part;
    if (!isNumberToken(part)) return clean(episode.title(part));
    return String(episode.number + (part === 'EPNUM' ? shared : offsetIn(part))).padStart(episode.digits, '0');
  });
  return filled.join('');
}
