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

const KEPT_PER_NODE = 12;
const kept = new WeakMap<GraphNode, Map<string, unknown>>();

/** What `make` gave for this node and these settings before, so that a changed step need not measure again. */
export function keptFor<T>(node: GraphNode, settings: readonly unknown[], make: () => T): T {
  const entries = kept.get(node) ?? new Map<string, unknown>();
  const key = JSON.stringify(settings);
  const value = (entries.get(key) ?? make()) as T;
  entries.delete(key);
  kept.set(node, entries.set(key, value));
  if (entries.size > KEPT_PER_NODE) entries.delete(entries.keys().next().value as string);
  return value;
}
