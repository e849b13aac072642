import type { SparseMatrix } from '../problem.js';

/** A line with more than so many times √size entries goes last without being looked at, as in AMD. */
const DENSE_LINE = 10;
/** Once every line has this share of all that are left, their order no longer matters. */
const FULL = 0.7;

/** An order of elimination for a symmetric matrix that causes little fill. Nothing if finding it takes more than `maxWork`. */
export function minimumDegreeOrder({ start, index }: SparseMatrix, maxWork: number): Int32Array | undefined {
  const size = start.length - 1;
  const isDense = (line: number): boolean => start[line + 1] - start[line] > DENSE_LINE * Math.sqrt(size);
  const neighbours = new Array<number[] | undefined>(size).fill(undefined);
  const byDegree: number[][] = Array.from({ length: size + 1 }, () => []);
  let left = 0;
  for (let line = size - 1; line >= 0; line--) {
    if (isDense(line)) continue;
    const own: number[] = [];
    for (let entry = start[line]; entry < start[line + 1]; entry++)
      if (index[entry] !== line && !isDense(index[entry])) own.push(index[entry]);
    neighbours[line] = own;
    byDegree[own.length].push(line);
    left++;
  }
  const order: number[] = [];
  const seenAt = new Int32Array(size);
  let stamp = 0;
  let work = 0;
  for (let degree = 0; degree < FULL * left || (degree === 0 && left > 0);) {
    const line = byDegree[degree].pop();
    if (line === undefined) degree++;
    const clique = line === undefined ? undefined : neighbours[line];
    if (line === undefined || clique?.length !== degree) continue;
    neighbours[line] = undefined;
    order.push(line);
    left--;
    for (const member of clique) {
      const own = neighbours[member] as number[];
      own[own.indexOf(line)] = own[own.length - 1];
      own.pop();
      seenAt[member] = ++stamp;
      if (clique.length > 1) for (const other of own) seenAt[other] = stamp;
      for (const other of clique) if (seenAt[other] !== stamp) own.push(other);
      byDegree[own.length].push(member);
      degree = Math.min(degree, own.length);
      work += own.length;
    }
    if (work > maxWork) return undefined;
  }
  for (let line = 0; line < size; line++) if (neighbours[line]) order.push(line);
  for (let line = 0; line < size; line++) if (isDense(line)) order.push(line);
  return Int32Array.from(order);
}
