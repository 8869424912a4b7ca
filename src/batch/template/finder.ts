// Finds the files that a template's patterns stand for.
import { safeText } from '../../platform/file-names.ts';
import type { Folder } from '../../platform/folders.ts';
import { groupBy } from '../../platform/group.ts';
import { escaped, folded } from '../../platform/paths.ts';
import { type Episode, fill, isNumberToken, offsetIn, TOKEN } from '../../dialects/template/tokens.ts';

/** With no episode, it matches that of any, and captures the number. */
function expressionOf(pattern: string, anyDepth: boolean, episode?: Episode): RegExp {
  const parts = pattern.normalize().split(TOKEN);
  const source = parts.map((part, index) => {
    if (index % 2 === 0) return escaped(part);
    if (part.startsWith('*') || !(episode || isNumberToken(part))) return '[^/]*?';
    if (episode && !isNumberToken(part)) {
      const title = episode.title(part).normalize();
      return `(?:${escaped(title)}|${escaped(safeText(title))})`;
    }
    // "1EPNUM" is 101 and not 11. Elsewhere any padding will do, so long as it is the whole number.
    if (/\d$/.test(parts[index - 1])) return episode ? fill(part, episode) : '(\\d{2,})';
    const digits = episode ? `0*${episode.number + offsetIn(part)}` : '(\\d+)';
    return `(?<!\\d)${digits}${/^\d/.test(parts[index + 1]) ? '' : '(?!\\d)'}`;
  });
  return new RegExp(`${anyDepth ? '(?:^|/)' : '^'}${source.join('')}$`, 'is');
}

/** The files that one pattern can stand for, in any episode. */
export class Matches {
  private readonly byNumber: Map<string, string[]>;
  private readonly hasNumber: boolean;

  constructor(
    private readonly pattern: string,
    private readonly anyDepth: boolean,
    readonly paths: readonly string[],
  ) {
    this.hasNumber = pattern.includes('EPNUM') && !/\dEPNUM|EPNUM(MOD\(.*?\))?\d/.test(pattern);
    this.byNumber = groupBy(paths, (path) => path.match(/\d+/g)?.map((digits) => String(Number(digits))) ?? []);
  }

  /** The numbers of the episodes that have a file. */
  get episodes(): number[] {
    const expression = expressionOf(this.pattern, this.anyDepth);
    const numbers = this.paths.map((path) => Number(expression.exec(path.normalize())?.[1]) - offsetIn(this.pattern));
    return [...new Set(numbers.filter((number) => number >= 0))].sort((a, b) => a - b);
  }

  of(episode: Episode): string[] {
    const likely = this.hasNumber ? this.byNumber.get(String(episode.number + offsetIn(this.pattern))) : this.paths;
    const expression = expressionOf(this.pattern, this.anyDepth, episode);
    const found = likely?.filter((path) => expression.test(path.normalize())) ?? [];
    const exact = found.length > 1 && found.filter((path) => folded(path) === folded(fill(this.pattern, episode)));
    return exact && exact.length === 1 ? exact : found;
  }
}

function among(paths: readonly string[], pattern: string, anyDepth = false): Matches {
  const expression = expressionOf(pattern, anyDepth);
  return new Matches(
    pattern,
    anyDepth,
    paths.filter((path) => expression.test(path.normalize())),
  );
}

/**
 * A template is often made on another computer, or for the same files in another place. So a pattern that finds
 * nothing loses its leading folders one by one, though none that changes with the episode, and in the end is looked for
 * at any depth.
 */
export async function findMatches(written: string, folder: Folder): Promise<Matches> {
  const parts = written.split(/[/\\]+/).filter((part) => part !== '.');
  const changing = parts.findIndex((part) => TOKEN.test(part));
  const fixed = changing < 0 ? parts.length - 1 : changing;
  if (/^(\.\.|[a-z]:)?$/i.test(parts[0])) {
    const elsewhere = (await folder.listOther?.(parts.slice(0, fixed).join('/'), parts.length - fixed)) ?? [];
    const matches = among(elsewhere, parts.join('/'));
    if (matches.paths.length > 0) return matches;
  }
  for (let dropped = 0; dropped <= fixed; dropped++) {
    const matches = among(folder.paths, parts.slice(dropped).join('/'));
    if (matches.paths.length > 0) return matches;
  }
  return among(folder.paths, parts.slice(fixed).join('/'), true);
}
