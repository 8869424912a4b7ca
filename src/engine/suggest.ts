import { closest, distance } from 'fastest-levenshtein';

/** Ends a sentence about an unknown name: "; did you mean "left"?", or a full stop if nothing is near. */
export function suggestion(name: string, known: readonly string[]): string {
  if (known.length === 0) return '.';
  const typed = name.toLowerCase();
  const lowered = known.map((candidate) => candidate.toLowerCase());
  const nearest = lowered.find((candidate) => candidate.endsWith(`.${typed}`)) ?? closest(typed, lowered);
  const near = nearest.endsWith(typed) || distance(typed, nearest) <= Math.max(2, typed.length / 2);
  return near ? `; did you mean "${known[lowered.indexOf(nearest)]}"?` : '.';
}
