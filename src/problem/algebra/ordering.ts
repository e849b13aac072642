import type { SparseMatrix } from '../problem.js';

/** A line with more than this many times √size entries counts as dense, and is ordered last. */
const DENSE_LINE = 10;
/** Once the least degree reaches this share of the remaining lines, they are nearly dense, and are left in any order. */
const FULL = 0.7;

/**
 * An order of elimination for a symmetric matrix that causes little fill, by approximate minimum degree (Amestoy, Davis
 * and Duff 1996). Nothing once it is clear that a factorisation would take more than `maxWork`.
 */
export function minimumDegreeOrder(matrix: SparseMatrix, maxWork: number): Int32Array | undefined {
  const { start } = matrix;
  const size = start.length - 1;
  const isDense = (line: number): boolean => start[line + 1] - start[line] > DENSE_LINE * Math.sqrt(size);
  const graph = new EliminationGraph(matrix, isDense);
  const { degrees } = graph;
  const byDegree: (number[] | undefined)[] = [];
  let left = 0;
  for (let line = size - 1; line >= 0; line--) {
    if (isDense(line)) continue;
    (byDegree[degrees[line]] ??= []).push(line);
    left++;
  }
  const order: number[] = [];
  let work = 0;
  for (let degree = 0; left > 0;) {
    const line = byDegree[degree]?.pop();
    if (line === undefined) degree++;
    if (line === undefined || degrees[line] !== degree) continue;
    const clique = graph.eliminate(line);
    order.push(line);
    work += clique.length ** 2 / 2;
    if (work > maxWork) return undefined;
    if (clique.length >= FULL * --left) break;
    for (const member of clique) {
      (byDegree[degrees[member]] ??= []).push(member);
      degree = Math.min(degree, degrees[member]);
    }
  }
  for (let line = 0; line < size; line++) if (degrees[line] >= 0 && !isDense(line)) order.push(line);
  for (let line = 0; line < size; line++) if (isDense(line)) order.push(line);
  return Int32Array.from(order);
}

/** The quotient graph: an eliminated line stands for the clique of its neighbours, whose edges are never written out. */
class EliminationGraph {
  /** An upper bound on each line's degree; −1 once it is eliminated. */
  readonly degrees: Int32Array;
  /** Each line's neighbours and cliques, from its `start` to its `end`. A new clique always replaces one of them. */
  private readonly links: Int32Array;
  private readonly start: Int32Array;
  private readonly end: Int32Array;
  /** A clique is absent once a later one has absorbed it. */
  private readonly cliques: (number[] | undefined)[];
  /** The last pivot that reached each line, and how many of each clique's members lie outside that pivot's clique. */
  private readonly reachedBy: Int32Array;
  private readonly outside: Int32Array;

  constructor({ start, index }: SparseMatrix, isLeftOut: (line: number) => boolean) {
    const size = start.length - 1;
    this.start = start;
    this.end = start.slice(0, size);
    this.links = new Int32Array(index.length);
    for (let line = 0; line < size; line++) {
      for (let entry = start[line]; entry < start[line + 1]; entry++)
        if (index[entry] !== line && !isLeftOut(index[entry])) this.links[this.end[line]++] = index[entry];
    }
    this.degrees = this.end.map((end, line) => end - start[line]);
    this.cliques = new Array<number[] | undefined>(size).fill(undefined);
    this.reachedBy = new Int32Array(size).fill(-1);
    this.outside = new Int32Array(size);
  }

  /** Eliminates the line, and gives its neighbours, whose degrees it has updated. */
  eliminate(line: number): number[] {
    const { links, start, end, cliques, reachedBy, outside, degrees } = this;
    const clique = this.gather(line);
    for (const member of clique) {
      for (let at = start[member]; at < end[member]; at++) {
        const other = links[at];
        const members = cliques[other];
        if (!members) continue;
        outside[other] = (reachedBy[other] === line ? outside[other] : members.length) - 1;
        reachedBy[other] = line;
      }
    }
    for (const member of clique) {
      let kept = start[member];
      let degree = clique.length - 1;
      for (let at = kept; at < end[member]; at++) {
        const other = links[at];
        const more = cliques[other] ? outside[other] : Number(degrees[other] >= 0 && reachedBy[other] !== line);
        degree += more;
        if (more > 0) links[kept++] = other;
      }
      links[kept] = line;
      end[member] = kept + 1;
      degrees[member] = Math.min(degree, degrees[member] + clique.length - 1);
    }
    cliques[line] = clique;
    return clique;
  }

  private gather(line: number): number[] {
    const { links, cliques, reachedBy, degrees } = this;
    const clique: number[] = [];
    const reach = (member: number): void => {
      if (degrees[member] >= 0 && reachedBy[member] !== line) clique.push(member);
      if (degrees[member] >= 0) reachedBy[member] = line;
    };
    degrees[line] = -1;
    for (let at = this.start[line]; at < this.end[line]; at++) {
      reach(links[at]);
      cliques[links[at]]?.forEach(reach);
      cliques[links[at]] = undefined;
    }
    return clique;
  }
}
