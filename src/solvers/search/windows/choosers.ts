import { activityAt } from '../../../problem/evaluate.js';
import { rowCount, variableCount } from '../../../problem/problem.js';
import { membersOf } from '../../../problem/sparse.js';
import type { MixedContext } from '../mixed/context.js';
import { released } from './release.js';
import { WINDOWS } from '../mixed/tuning.js';

/**
 * - `connected`: all that is near one variable, such as the arcs around a node.
 * - `parallel`: the same around several members of one long row, such as some hours of a few generators.
 * - `across`: whole long rows, such as all generators in an hour.
 * - `promising`: binaries anywhere whose reduced costs favour a change.
 * - `disputed`: those on which the relaxation differs from the point (RINS; Danna, Rothberg and Le Pape 2005).
 * - `crossed`: those on which another good point does (Rothberg 2007).
 * - `released`: some ones, and every zero that only they held at 0, such as all routes that could replace a few.
 */
export const WINDOW_KINDS = [
  'connected',
  'parallel',
  'across',
  'promising',
  'disputed',
  'crossed',
  'released',
] as const;
export type WindowKind = (typeof WINDOW_KINDS)[number];

/** Chooses the binaries that a neighbourhood frees. */
export class Windows {
  private x: Float64Array = new Float64Array();
  /** What flipping each binary seems to cost, to first order. */
  private costs: Float64Array | undefined;
  private byValue: number[][] = [];
  private readonly longRows: number[];
  private readonly isBinaryRow: Uint8Array;
  /** For each variable, a binary in one of its short rows, or itself. */
  private readonly owners: Int32Array;
  private chosen = new Set<number>();

  constructor(private readonly mixed: MixedContext) {
    const { problem } = mixed.search;
    const { rows, isBinary } = problem;
    this.longRows = [...rows.lower.keys()].filter((row) => membersOf(rows, row).length > WINDOWS.shortRow);
    this.isBinaryRow = Uint8Array.from(rows.lower, (_, row) =>
      Number(membersOf(rows, row).every((k) => isBinary[k] === 1)),
    );
    this.owners = Int32Array.from({ length: variableCount(problem) }, (_, variable) => variable);
    for (let row = 0; row < rowCount(problem); row++) {
      const members = membersOf(rows, row);
      const binary = members.length === 2 ? members.find((k) => isBinary[k] === 1) : undefined;
      if (binary !== undefined) for (const variable of members) if (!isBinary[variable]) this.owners[variable] = binary;
    }
  }

  centreOn(x: Float64Array, costs?: Float64Array): void {
    this.x = x;
    this.costs = costs;
    this.byValue = [0, 1].map((value) => this.mixed.binaries.filter((variable) => Math.round(x[variable]) === value));
  }

  choose(kind: WindowKind, size: number): number[] {
    const { binaries, search } = this.mixed;
    if (size >= binaries.length) return binaries;
    this.chosen = kind === 'released' ? released(search.problem, this.byValue[1], size, search.random) : new Set();
    for (let tries = 0; this.chosen.size < size; tries++) {
      if (tries > 2 * size) this.chosen.add(binaries[search.random.below(binaries.length)]);
      else this.extend(tries > 0 && isByContrast(kind) ? 'connected' : kind, size);
    }
    this.addPartners();
    return [...this.chosen];
  }

  private extend(kind: WindowKind, size: number): void {
    const { chosen, longRows, x } = this;
    const { random, problem } = this.mixed.search;
    const { relaxed, rivals, binaries } = this.mixed;
    const other = kind === 'crossed' ? rivals[random.below(rivals.length)] : relaxed;
    if (kind === 'promising') chosen.add(this.anyBinary(WINDOWS.tournament.promising));
    else if (kind === 'across') this.spread(this.anyBinary(1), size, Infinity);
    else if (kind === 'parallel' && longRows.length > 0) {
      const members = membersOf(problem.rows, longRows[random.below(longRows.length)]);
      const share = size / random.between(2, Math.ceil(Math.sqrt(2 * size)));
      for (let seeds = 0; seeds < size && chosen.size < size; seeds++)
        this.spread(this.bestOf(members, WINDOWS.tournament.seeds, seeds % 2), Math.min(size, chosen.size + share), 0);
    } else if (isByContrast(kind) && other) {
      const least = WINDOWS.mostDispute * random.next() ** 2;
      const isDisputed = (variable: number): boolean => Math.abs(other[variable] - x[variable]) > least;
      const disputed = binaries.filter(isDisputed);
      if (disputed.length <= size) for (const variable of disputed) chosen.add(variable);
      else this.spread(disputed[random.below(disputed.length)], size, Infinity, isDisputed);
    } else {
      const binary = this.anyBinary(WINDOWS.tournament.seeds);
      const seed = random.next() < 0.5 ? binary : random.below(variableCount(problem));
      this.spread(seed, size, random.below(WINDOWS.mostOfALongRow + 1));
    }
  }

  /** Breadth first through rows and products, until so many binaries are chosen. Of a long row it takes only `fanOut`. */
  private spread(
    seed: number,
    size: number,
    fanOut: number,
    isWanted: (variable: number) => boolean = () => true,
  ): void {
    const { chosen } = this;
    const { problem, columns, neighbours, random } = this.mixed.search;
    const reached = new Set<number>();
    const seenRows = new Set<number>();
    const reach = (variable: number): void => {
      const owner = this.owners[variable];
      reached.add(variable).add(owner);
      if (problem.isBinary[owner] && chosen.size < size && isWanted(owner)) chosen.add(owner);
    };
    const follow = (members: Int32Array, most: number): void => {
      if (members.length > WINDOWS.shortRow && most < members.length)
        for (let k = 0; k < most; k++) reach(this.bestOf(members, WINDOWS.tournament.members, k % 2));
      else for (const variable of random.shuffled(members)) reach(variable);
    };
    reach(seed);
    for (const variable of reached) {
      for (const row of random.shuffled(membersOf(columns, variable))) {
        if (chosen.size >= size || reached.size > WINDOWS.reachPerBinary * size) return;
        if (!seenRows.has(row)) follow(membersOf(problem.rows, row), Math.min(fanOut, 2 * size));
        seenRows.add(row);
      }
      follow(membersOf(neighbours, variable), Math.min(fanOut, 1));
    }
  }

  /** A binary that a tight row of binaries holds in place gets one that can make room for it. */
  private addPartners(): void {
    const { chosen, x } = this;
    const { problem, columns } = this.mixed.search;
    const { rows } = problem;
    const served = new Set<number>();
    for (const variable of [...chosen]) {
      for (let entry = columns.start[variable]; entry < columns.start[variable + 1]; entry++) {
        const row = columns.index[entry];
        const change = columns.value[entry] * (1 - 2 * Math.round(x[variable]));
        const key = 2 * row + Number(change > 0);
        if (!this.isBinaryRow[row] || served.has(key)) continue;
        served.add(key);
        const activity = activityAt(problem, row, x) + change;
        if (activity >= rows.lower[row] && activity <= rows.upper[row]) continue;
        const relievers = membersOf(rows, row).filter(
          (other, k) => rows.value[rows.start[row] + k] * (1 - 2 * Math.round(x[other])) * change < 0,
        );
        if (relievers.length > 0 && !relievers.some((other) => chosen.has(other)))
          chosen.add(this.bestOf(relievers, WINDOWS.tournament.members, Math.round(x[relievers[0]])));
      }
    }
  }

  /** As often a one as a zero, since most changes need both. */
  private anyBinary(tournament: number): number {
    const value = this.mixed.search.random.below(2);
    const among = this.byValue[this.byValue[value].length > 0 ? value : 1 - value];
    return this.bestOf(among, 1 + this.mixed.search.random.below(tournament), value);
  }

  /** Of some members drawn at random, that whose binary has this value and seems cheapest to flip. */
  private bestOf(members: ArrayLike<number>, draws: number, value: number): number {
    const { owners, costs, x, chosen } = this;
    const { random, problem } = this.mixed.search;
    let best = members[random.below(members.length)];
    let lowest = Infinity;
    for (let draw = 0; draw < draws; draw++) {
      const member = members[random.below(members.length)];
      const owner = owners[member];
      const cost = costs?.[owner] ?? 0;
      if (!problem.isBinary[owner] || Math.round(x[owner]) !== value || chosen.has(owner) || cost >= lowest) continue;
      best = member;
      lowest = cost;
    }
    return best;
  }
}

/** Such a window runs out of binaries, and is filled up with connected ones. */
function isByContrast(kind: WindowKind): boolean {
  return kind === 'disputed' || kind === 'crossed';
}
