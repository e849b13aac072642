import type { Random } from '../../base/random.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { membersOf } from '../../problem/sparse.js';
import type { FlipCost } from './chains.js';
import type { SearchContext } from './context.js';
import type { Proposals } from './proposals.js';
import type { RowState } from './row-state.js';
import { EXCHANGES } from './tuning.js';

const LARGEST_TABLE = 4e6;

/** Each variable puts one item in one place. Every item is a one-hot row; a place is another row of the variable. */
export interface Assignment {
  readonly itemOf: Int32Array;
  readonly placeOf: Int32Array;
  readonly choices: readonly Int32Array[];
  readonly placeCount: number;
  /** By item and then by place; −1 where the item cannot go there. */
  readonly table: Int32Array;
  /** Whether every place is a one-hot row too, so that no item can move alone. */
  readonly isPermutation: boolean;
}

/** The assignment structure of the problem, if one-hot rows part its variables. */
export function findAssignment({ problem, columns }: SearchContext): Assignment | undefined {
  const itemOf = new Int32Array(variableCount(problem)).fill(-1);
  const choices: Int32Array[] = [];
  const itemRows = new Set<number>();
  for (let row = 0; row < rowCount(problem); row++) {
    const members = membersOf(problem.rows, row);
    if (!isOneHot(problem, row) || members.some((variable) => itemOf[variable] >= 0)) continue;
    for (const variable of members) itemOf[variable] = choices.length;
    choices.push(members);
    itemRows.add(row);
  }
  if (itemOf.includes(-1)) return undefined;
  const places = new Map<number, number>();
  const placeOf = itemOf.map((_, variable) => {
    const row = membersOf(columns, variable).find((other) => !itemRows.has(other)) ?? -1;
    if (!places.has(row)) places.set(row, places.size);
    return places.get(row) as number;
  });
  if (choices.length * places.size > LARGEST_TABLE) return undefined;
  const table = new Int32Array(choices.length * places.size).fill(-1);
  itemOf.forEach((item, variable) => {
    table[item * places.size + placeOf[variable]] = variable;
  });
  const isPermutation = [...places.keys()].every((row) => row >= 0 && isOneHot(problem, row));
  return { itemOf, placeOf, choices, placeCount: places.size, table, isPermutation };
}

function isOneHot({ rows }: Problem, row: number): boolean {
  const side = rows.upper[row];
  return (
    side === rows.lower[row] &&
    side !== 0 &&
    rows.value.subarray(rows.start[row], rows.start[row + 1]).every((value) => value === side)
  );
}

/** Moves one item, or exchanges the places of two. Other rows, such as capacities, may be broken at a price. */
export class AssignmentProposals implements Proposals {
  readonly flips = new Int32Array(4);
  length = 0;
  cost = 0;
  /** The variable at 1 for each item. */
  private readonly chosen: Int32Array;
  /** Whether there are rows that these moves do not keep by themselves. */
  private readonly hasOtherRows: boolean;
  private price = 0;

  constructor(
    private readonly assignment: Assignment,
    private readonly state: RowState,
    private readonly weight: Float64Array,
    private readonly random: Random,
    private readonly costOf: FlipCost,
  ) {
    this.chosen = new Int32Array(assignment.choices.length);
    const { choices, isPermutation, placeCount } = assignment;
    this.hasOtherRows = state.activity.length > choices.length + (isPermutation ? placeCount : 0);
  }

  prepare(): void {
    this.price = 0;
    this.state.direction.forEach((direction, variable) => {
      if (direction < 0) this.chosen[this.assignment.itemOf[variable]] = variable;
    });
  }

  draw(): boolean {
    const { itemOf, placeOf, placeCount, table, isPermutation } = this.assignment;
    const { flips, chosen, random } = this;
    if (isPermutation || (placeCount > 1 && random.next() < EXCHANGES.exchangeChance)) {
      const item = random.below(chosen.length);
      const other = random.below(chosen.length);
      flips[0] = table[item * placeCount + placeOf[chosen[other]]];
      flips[1] = chosen[item];
      flips[2] = table[other * placeCount + placeOf[chosen[item]]];
      flips[3] = chosen[other];
      if (placeOf[flips[1]] === placeOf[flips[3]] || flips[0] < 0 || flips[2] < 0) return false;
      this.length = 4;
    } else {
      flips[0] = random.below(itemOf.length);
      flips[1] = chosen[itemOf[flips[0]]];
      if (flips[0] === flips[1]) return false;
      this.length = 2;
    }
    let cost = 0;
    for (let k = 0; k < this.length; k++) cost += this.costOf(flips[k], flips, k);
    for (let k = 0; this.hasOtherRows && k < this.length; k++) {
      cost += this.price * this.state.violationChange(flips[k], this.weight);
      this.state.flip(flips[k]);
    }
    this.cost = cost;
    return true;
  }

  take(): void {
    if (!this.hasOtherRows) this.flipRows();
    for (let k = 0; k < this.length; k += 2) this.chosen[this.assignment.itemOf[this.flips[k]]] = this.flips[k];
  }

  drop(): void {
    if (this.hasOtherRows) this.flipRows();
  }

  /** Steers the price so that the walk keeps coming back to feasible points. */
  adapt(temperature: number): void {
    const price = this.price || EXCHANGES.firstPrice * temperature;
    const factor = this.state.brokenCount > 0 ? EXCHANGES.priceGrowth : EXCHANGES.priceDecay;
    this.price = Math.max(temperature / EXCHANGES.temperaturesPerLowestPrice, price * factor);
  }

  private flipRows(): void {
    for (let k = 0; k < this.length; k++) this.state.flip(this.flips[k]);
  }
}
