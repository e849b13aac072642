import { activityAt } from '../../../problem/evaluate.js';
import { rowCount, variableCount } from '../../../problem/problem.js';
import { membersOf } from '../../../problem/algebra/sparse.js';
import type { Chooser } from '../../lns.js';
import type { MixedContext } from '../mixed/context.js';
import { released } from './release.js';
import { CHOOSERS } from './tuning.js';

/** The ways to choose the binaries of a window around a point. */
export class WindowChoosers {
  /** All that is near one variable, such as the arcs around a node. */
  readonly connected = this.chooser((size) => this.addConnected(size));
  readonly all: readonly Chooser[] = [
    this.connected,
    // The same around several members of one long row, such as some hours of a few generators.
    this.chooser((size) => this.addParallel(size)),
    // Whole long rows, such as all generators in an hour.
    this.chooser((size) => this.spread(this.anyBinary(1), size, Infinity)),
    // Binaries anywhere whose reduced costs favour a change.
    this.chooser(() => this.chosen.add(this.anyBinary(CHOOSERS.tournament.promising))),
    // RINS (Danna, Rothberg and Le Pape 2005): those on which the relaxation disagrees with the point.
    this.seededChooser((size) => this.addDisagreeing(this.mixed.relaxed, size)),
    // Crossover (Rothberg 2007): those on which another good point does.
    this.seededChooser((size) => {
      const { parents, search } = this.mixed;
      this.addDisagreeing(parents[search.random.below(parents.length)], size);
    }),
    // Some ones, and every zero that only they block, such as all routes that could replace a few.
    this.seededChooser((size) => {
      this.chosen = released(this.mixed.search.problem, this.byValue[1], size, this.mixed.search.random);
    }),
  ];

  private x: Float64Array = new Float64Array();
  /** The reduced cost of flipping each binary. */
  private costs: Float64Array | undefined;
  private byValue: number[][] = [];
  private readonly longRows: number[];
  private readonly isBinaryRow: Uint8Array;
  /** For each variable, a binary that shares a row of two with it, as under a big M, or else itself. */
  private readonly owners: Int32Array;
  private chosen = new Set<number>();

  constructor(private readonly mixed: MixedContext) {
    const { problem } = mixed.search;
    const { rows, isBinary } = problem;
    this.longRows = [...rows.lower.keys()].filter((row) => membersOf(rows, row).length > CHOOSERS.shortRow);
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
    this.byValue = [0, 1].map((value) =>
      this.mixed.search.binaries.filter((variable) => Math.round(x[variable]) === value),
    );
  }

  /** Calls `extend` until the window is full. */
  private chooser(extend: (size: number) => void, begin?: (size: number) => void): Chooser {
    return (size) => {
      const { binaries, random } = this.mixed.search;
      if (size >= binaries.length) return binaries;
      this.chosen = new Set();
      begin?.(size);
      for (let tries = 0; this.chosen.size < size; tries++) {
        if (tries > 2 * size) this.chosen.add(binaries[random.below(binaries.length)]);
        else extend(size);
      }
      this.addPartners();
      return [...this.chosen];
    };
  }

  /** For a rule that may run out of binaries. The window is then filled up with connected ones. */
  private seededChooser(begin: (size: number) => void): Chooser {
    return this.chooser((size) => this.addConnected(size), begin);
  }

  private addConnected(size: number): void {
    const { random, problem } = this.mixed.search;
    const binary = this.anyBinary(CHOOSERS.tournament.seeds);
    const seed = random.next() < 0.5 ? binary : random.below(variableCount(problem));
    this.spread(seed, size, random.below(CHOOSERS.maxTakenOfLongRow + 1));
  }

  private addParallel(size: number): void {
    const { chosen, longRows } = this;
    const { random, problem } = this.mixed.search;
    if (longRows.length === 0) return this.addConnected(size);
    const members = membersOf(problem.rows, longRows[random.below(longRows.length)]);
    const share = size / random.between(2, Math.ceil(Math.sqrt(2 * size)));
    for (let seeds = 0; seeds < size && chosen.size < size; seeds++)
      this.spread(this.bestOf(members, CHOOSERS.tournament.seeds, seeds % 2), Math.min(size, chosen.size + share), 0);
  }

  private addDisagreeing(other: Float64Array | undefined, size: number): void {
    if (!other) return;
    const { random, binaries } = this.mixed.search;
    const tolerance = CHOOSERS.maxTolerance * random.next() ** 2;
    const disagrees = (variable: number): boolean => Math.abs(other[variable] - this.x[variable]) > tolerance;
    const disagreeing = binaries.filter(disagrees);
    if (disagreeing.length <= size) this.chosen = new Set(disagreeing);
    else this.spread(disagreeing[random.below(disagreeing.length)], size, Infinity, disagrees);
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
      if (members.length > CHOOSERS.shortRow && most < members.length)
        for (let k = 0; k < most; k++) reach(this.bestOf(members, CHOOSERS.tournament.members, k % 2));
      else for (const variable of random.shuffled(members)) reach(variable);
    };
    reach(seed);
    for (const variable of reached) {
      for (const row of random.shuffled(membersOf(columns, variable))) {
        if (chosen.size >= size || reached.size > CHOOSERS.visitsPerBinary * size) return;
        if (!seenRows.has(row)) follow(membersOf(problem.rows, row), Math.min(fanOut, 2 * size));
        seenRows.add(row);
      }
      follow(membersOf(neighbours, variable), Math.min(fanOut, 1));
    }
  }

  /** A binary that could not flip without violating a row of binaries gets a partner that can make room for it. */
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
          chosen.add(this.bestOf(relievers, CHOOSERS.tournament.members, Math.round(x[relievers[0]])));
      }
    }
  }

  /** Draws a one as often as a zero, since most changes need both. */
  private anyBinary(tournament: number): number {
    const value = this.mixed.search.random.below(2);
    const among = this.byValue[this.byValue[value].length > 0 ? value : 1 - value];
    return this.bestOf(among, 1 + this.mixed.search.random.below(tournament), value);
  }

  /** Tournament selection: of some random members, the one whose binary has this value and the lowest reduced cost. */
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
