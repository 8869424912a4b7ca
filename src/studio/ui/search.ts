export interface Searchable {
  /** What the item is called. A match here counts for more than one in `about`. */
  readonly names: readonly string[];
  readonly about?: string;
}

const SCORES = { wholeName: 8, startOfName: 4, inName: 2, inAbout: 1 };

function scoreOf({ names, about = '' }: Searchable, word: string): number {
  const lower = names.map((name) => name.toLowerCase());
  if (lower.includes(word)) return SCORES.wholeName;
  if (lower.some((name) => name.startsWith(word))) return SCORES.startOfName;
  if (lower.some((name) => name.includes(word))) return SCORES.inName;
  return about.toLowerCase().includes(word) ? SCORES.inAbout : 0;
}

/** The items that have every word of `query`, best first. Equals keep their order. */
export function search<Item>(items: readonly Item[], query: string, describe: (item: Item) => Searchable): Item[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return items
    .map((item) => ({ item, scores: words.map((word) => scoreOf(describe(item), word)) }))
    .filter(({ scores }) => !scores.includes(0))
    .map(({ item, scores }) => ({ item, total: scores.reduce((sum, score) => sum + score, 0) }))
    .sort((a, b) => b.total - a.total)
    .map(({ item }) => item);
}
