// What clips, sounds and measurements have in common: each says which others it reads.

/** A lazy, immutable part of a graph. */
export interface GraphNode {
  /** Every node that it asks for frames, samples or values. A source has none. */
  readonly inputs: readonly GraphNode[];
}

/** `node` and all that it reads, however indirectly. The search leaves out `ends`, and does not go past them. */
export function upstreamOf(node: GraphNode, ends: readonly GraphNode[] = []): GraphNode[] {
  const skipped = new Set(ends);
  const found = new Set(skipped.has(node) ? [] : [node]);
  for (const { inputs } of found) {
    for (const input of inputs) if (!skipped.has(input)) found.add(input);
  }
  return [...found];
}

/** Of each kind, so that trying many settings of one filter does not push out another's results. */
const MOST_KEPT = 12;
const kept = new WeakMap<GraphNode, Map<string, Map<string, unknown>>>();

/** What `make` gave for this node, this kind of result and these settings before, so that a changed step need not measure again. */
export function keptFor<T>(node: GraphNode, [kind, ...settings]: readonly [string, ...unknown[]], make: () => T): T {
  const kinds = kept.get(node) ?? new Map<string, Map<string, unknown>>();
  const entries = kinds.get(kind) ?? new Map<string, unknown>();
  kept.set(node, kinds.set(kind, entries));
  const key = JSON.stringify(settings);
  const value = (entries.get(key) ?? make()) as T;
  entries.delete(key);
  entries.set(key, value);
  if (entries.size > MOST_KEPT) entries.delete(entries.keys().next().value as string);
  return value;
}
