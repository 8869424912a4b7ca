/** An item of a tree, with the indices that lead to it. */
export interface Line<Item> {
  readonly item: Item;
  readonly path: readonly number[];
}

export function outline<Item extends { children?: Item[] }>(
  items: readonly Item[] = [],
  parent: readonly number[] = [],
): Line<Item>[] {
  return items.flatMap((item, index) => [
    { item, path: [...parent, index] },
    ...outline(item.children, [...parent, index]),
  ]);
}

/** The list that holds the item at `path`, and its place there. */
export function locate<Item extends { children?: Item[] }>(
  items: Item[],
  path: readonly number[],
): [siblings: Item[], index: number] {
  return [path.slice(0, -1).reduce((list, index) => list[index].children ?? [], items), path[path.length - 1]];
}
