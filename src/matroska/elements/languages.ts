import { type Field, group, list, mapped } from '../ebml/fields.ts';
import { text } from '../ebml/values.ts';
import { toBcp47, toIso639 } from '../language.ts';

/** Languages are stored twice. The BCP 47 element wins, and `fallback` applies where there is neither. */
export function languages(isoId: number, bcp47Id: number, fallback?: string): Field<string[] | undefined> {
  return mapped<{ iso: string[]; bcp47: string[] }, string[] | undefined>(
    group({ iso: list(isoId, text), bcp47: list(bcp47Id, text) }),
    ({ iso, bcp47 }) => {
      if (bcp47.length > 0) return bcp47;
      if (iso.length > 0) return iso.map((code) => toBcp47(code) ?? 'und');
      return fallback ? [fallback] : undefined;
    },
    (tags = []) => {
      // Leaving the element out would declare the fallback.
      const known = tags.length === 0 && fallback ? ['und'] : tags;
      return { iso: [...new Set(known.map(toIso639))], bcp47: known };
    },
  );
}

export function language(isoId: number, bcp47Id: number, fallback?: string): Field<string | undefined> {
  return mapped(
    languages(isoId, bcp47Id, fallback),
    (tags) => tags?.[0],
    (tag) => (tag ? [tag] : undefined),
  );
}
