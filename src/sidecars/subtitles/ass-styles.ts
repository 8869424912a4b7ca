// Joined ASS tracks share one header, which must hold the styles of every part.
import { keyAndValue } from '../lines.ts';

export interface JoinedStyles {
  readonly header: string;
  /** For each part, the new names of its styles that differ from an earlier part's of the same name. */
  readonly renamed: readonly ReadonlyMap<string, string>[];
  /** Whether the parts were laid out for different picture sizes. */
  readonly mixesSizes: boolean;
}

const STYLE_COLUMN = 2;

const valuesOf = (header: string, wanted: string): string[] =>
  header.split('\n').flatMap((line) => {
    const [key, value] = keyAndValue(line, ':');
    return key === wanted ? [value] : [];
  });

function stylesOf(header: string): [name: string, look: string][] {
  return valuesOf(header, 'style').map((value) => {
    const [name, ...look] = value.split(',');
    return [name.trim(), look.map((field) => field.trim()).join()];
  });
}

export function joinStyles(headers: readonly string[]): JoinedStyles {
  const known = new Map(stylesOf(headers[0]));
  const added: string[] = [];
  const renamed = headers.map((header, index) => {
    const names = new Map<string, string>();
    for (const [name, look] of index === 0 ? [] : stylesOf(header)) {
      let free = name;
      for (let n = 2; (known.get(free) ?? look) !== look; n++) free = `${name}-${n}`;
      if (free !== name) names.set(name, free);
      if (!known.has(free)) added.push(`Style: ${free},${look}\r`);
      known.set(free, look);
    }
    return names;
  });
  const lines = headers[0].split('\n');
  const last = lines.findLastIndex((line) => /^\s*(style\s*:|format\s*:\s*name\b)/i.test(line));
  lines.splice(last + 1, 0, ...added);
  const sizes = headers.map((header) => [...valuesOf(header, 'playresx'), ...valuesOf(header, 'playresy')].join());
  return { header: lines.join('\n'), renamed, mixesSizes: new Set(sizes).size > 1 };
}

/** A stored event with its own style renamed, and those that its text switches to. */
export function withStyles(event: string, names: ReadonlyMap<string, string>): string {
  const fields = event.split(',');
  const own = names.get(fields.at(STYLE_COLUMN)?.trim() ?? '');
  if (own) fields[STYLE_COLUMN] = own;
  return fields.join().replace(/(?<=\{[^}]*\\r)[^\\}]+/g, (name) => names.get(name.trim()) ?? name);
}

export const isStyled = ({ codecId }: { readonly codecId: string }): boolean => /^S_(TEXT\/)?(ASS|SSA)$/.test(codecId);
