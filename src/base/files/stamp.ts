import { statSync } from 'node:fs';

/** A file can change twice within one tick of its clock, so one this young is always read. */
const SETTLED_MS = 2000;

/** Changes whenever one of the files is written or replaced. */
export function stampOf(files: readonly string[]): string {
  const stats = files.map((file) => statSync(file, { bigint: true, throwIfNoEntry: false }));
  return stats.map((found) => `${found?.ino}/${found?.size}/${found?.mtimeNs}/${found?.ctimeNs}`).join();
}

/** Whether any of the files was written or replaced since a time of `Date.now()`. */
export function changedSince(time: number, files: readonly string[]): boolean {
  return files.some((file) => (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? -Infinity) >= time);
}

/** The same function, which reads a file or folder again only when that has changed. */
export function rememberedUntilChanged<T>(read: (path: string) => T): (path: string) => T {
  const known = new Map<string, { stamp: string; value: T }>();
  return (path) => {
    const stamp = stampOf([path]);
    const earlier = known.get(path);
    if (earlier?.stamp === stamp) return earlier.value;
    const isSettled = !changedSince(Date.now() - SETTLED_MS, [path]);
    const value = read(path);
    if (isSettled) known.set(path, { stamp, value });
    return value;
  };
}
