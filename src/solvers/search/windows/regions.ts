import { groupByLine } from '../../../problem/algebra/sparse.js';
import { switchesOf, type Switch } from '../../../problem/presolve/switches.js';
import { rowCount, variableCount, type SparseMatrix } from '../../../problem/problem.js';
import { unitsOf } from '../../../problem/units.js';
import type { SearchContext } from '../context.js';
import type { MovingPoint } from './cut-out.js';
import { REGIONS } from './tuning.js';

/** How a region grows. */
export interface Shape {
  /** How many members of a tight linking row it takes, as a share of its size. Each then spreads like the seed. */
  readonly links: number;
  /** It takes further continuous variables until it is so many times as large. */
  readonly margin: number;
}

/** Grows a set of binaries and continuous variables from a seed, breadth first, at a cost that depends only on its size. */
export class Regions {
  private readonly switches: readonly (Switch | undefined)[];
  private readonly switched: SparseMatrix;
  /** The last region that took each variable, and that read each row. */
  private readonly takenBy: Int32Array;
  private readonly readBy: Int32Array;
  private region = 0;
  private taken: number[] = [];
  private binariesLeft = 0;
  private entries = 0;
  private maxEntries = 0;
  private links = 0;

  constructor(
    private readonly search: SearchContext,
    private readonly point: MovingPoint,
  ) {
    const { problem } = search;
    const n = variableCount(problem);
    this.switches = switchesOf(problem);
    const variables = [...this.switches.keys()].filter((variable) => this.switches[variable]);
    const binaries = variables.map((variable) => (this.switches[variable] as Switch).binary);
    this.switched = groupByLine(n, binaries, variables, variables);
    this.takenBy = new Int32Array(n);
    this.readBy = new Int32Array(rowCount(problem));
  }

  /** About so many binaries, what they switch, and the continuous variables around them that are not switched off. */
  grow(seed: number, size: number, { links, margin }: Shape): number[] {
    this.region++;
    this.taken = [];
    this.binariesLeft = size;
    this.entries = 0;
    this.maxEntries = REGIONS.entriesPerBinary * size;
    this.links = Math.ceil(links * size);
    this.take(seed);
    let isFull = false;
    for (const variable of this.taken) {
      if (!isFull && (this.binariesLeft <= 0 || this.entries >= this.maxEntries)) {
        isFull = true;
        this.binariesLeft = 0;
        this.maxEntries = margin * this.entries;
      }
      if (this.entries >= this.maxEntries) break;
      this.spreadFrom(variable);
    }
    return this.taken;
  }

  private spreadFrom(variable: number): void {
    const { problem, columns, neighbours, random } = this.search;
    const first = columns.start[variable];
    const length = columns.start[variable + 1] - first;
    for (let k = 0, shift = random.below(length); k < length; k++) {
      const row = columns.index[first + ((k + shift) % length)];
      if (this.readBy[row] === this.region) continue;
      this.readBy[row] = this.region;
      this.follow(problem.rows, row, this.isTight(row) ? this.links : 0);
    }
    this.follow(neighbours, variable, Math.min(1, this.links));
  }

  /** Reaches all members of a short line, and some of a long one. */
  private follow({ start, index }: SparseMatrix, line: number, links: number): void {
    const { random } = this.search;
    const length = start[line + 1] - start[line];
    if (length <= REGIONS.shortRow) {
      for (let k = 0, shift = random.below(length); k < length; k++)
        this.reach(index[start[line] + ((k + shift) % length)]);
      return;
    }
    for (let k = 0; k < links; k++) {
      let member = index[start[line] + random.below(length)];
      for (let draws = 1; draws < REGIONS.draws && k % 2 === 0 && !this.isInUse(member); draws++)
        member = index[start[line] + random.below(length)];
      this.reach(member);
    }
  }

  private reach(variable: number): void {
    if (this.takenBy[variable] === this.region) return;
    const { problem, columns } = this.search;
    const link = this.switches[variable];
    const binary = problem.isBinary[variable] ? variable : link?.binary;
    if (binary !== undefined && this.binariesLeft > 0) return this.take(binary);
    if (binary === variable || (link && this.point.x[link.binary] === link.offAt)) return;
    const length = columns.start[variable + 1] - columns.start[variable];
    if (length <= REGIONS.longestColumn && this.entries < this.maxEntries) this.take(variable);
  }

  private take(variable: number): void {
    if (this.takenBy[variable] === this.region) return;
    const { problem, columns } = this.search;
    const { start, index } = this.switched;
    this.takenBy[variable] = this.region;
    this.taken.push(variable);
    this.entries += 1 + columns.start[variable + 1] - columns.start[variable];
    this.binariesLeft -= problem.isBinary[variable];
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) this.take(index[entry]);
  }

  /** A binary at 1, or a continuous variable that can move both ways. */
  private isInUse(variable: number): boolean {
    const { lower, upper, isBinary } = this.search.problem;
    const value = this.point.x[variable];
    return value > lower[variable] && (isBinary[variable] === 1 || value < upper[variable]);
  }

  private isTight(row: number): boolean {
    const { problem } = this.search;
    const activity = this.point.activities[row];
    const slack = Math.min(activity - problem.rows.lower[row], problem.rows.upper[row] - activity);
    return slack < REGIONS.tightWithin * unitsOf(problem).rows[row];
  }
}
