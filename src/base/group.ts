/** The items that share a key, by that key, in the order of their first appearance. */
export function byKey<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): T[][] {
  return [...byKey(items, keyOf).values()];
}
