/** At most `count` of the items, evenly spaced and in their order. The last is always among them. */
export function spaced<T>(items: readonly T[], count: number): T[] {
  const length = Math.max(0, Math.min(count, items.length));
  return Array.from({ length }, (_, k) => items[Math.ceil(((k + 1) * items.length) / length) - 1]);
}
