import { remembered } from '../../../base/remembered.js';
import { rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import { membersOf } from '../../../problem/algebra/sparse.js';
import { STRUCTURE } from './tuning.js';

/** Stands for the choice that leaves all of an item's variables at 0. */
export const NO_VARIABLE = -1;

/**
 * A problem seen as items that each have one of their choices. An item is a row that allows one of its variables, or
 * a variable that is in no such row. Two items can exchange places if each has a choice at the other's.
 */
export interface Assignment {
  /** Each item's choices, in the order of their places. */
  readonly choices: readonly (readonly Choice[])[];
  readonly placeCount: number;
  /** Whether a place holds one item at most. */
  readonly isExclusive: boolean;
  /** The rows that a move may violate, and which therefore get penalty weights. */
  readonly otherRows: readonly number[];
  /** Whether every item is a one-hot row. */
  readonly isWhole: boolean;
}

export interface Choice {
  readonly variable: number;
  readonly place: number;
}

/** Nothing unless most variables are in rows that allow one of several. */
export const findAssignment = remembered((problem: Problem): Assignment | undefined => {
  const { rows } = problem;
  const all = Array.from({ length: rowCount(problem) }, (_, row) => row);
  const oneHot = all.filter((row) => allowsOne(problem, row) && needsOne(problem, row));
  const packing = all.filter(
    (row) => allowsOne(problem, row) && !needsOne(problem, row) && lengthOf(problem, row) >= STRUCTURE.shortestPacking,
  );
  const { chosen: itemRows, ownerOf: itemOf } = disjointRows(problem, [...oneHot, ...packing]);
  const free = [...itemOf.keys()].filter((variable) => itemOf[variable] < 0);
  if (free.length > STRUCTURE.maxFreeShare * variableCount(problem)) return undefined;
  const items = [
    ...itemRows.map((row) => [...membersOf(rows, row), ...(needsOne(problem, row) ? [] : [NO_VARIABLE])]),
    ...free.map((variable) => [variable, NO_VARIABLE]),
  ];
  for (const [k, variable] of free.entries()) itemOf[variable] = itemRows.length + k;

  const isItemRow = new Set(itemRows);
  const others = all.filter((row) => !isItemRow.has(row));
  const places = placeRowsAmong(problem, others, itemOf, items);
  // Choices that no row gives a place are matched by their order.
  const choices = items.map((variables) => {
    let next = places.chosen.length;
    return variables
      .map((variable) => ({ variable, place: places.ownerOf[variable] >= 0 ? places.ownerOf[variable] : next++ }))
      .sort((a, b) => a.place - b.place);
  });
  const placeCount = choices.reduce((most, own) => Math.max(most, own[own.length - 1].place + 1), 0);
  const isExclusive =
    placeCount === places.chosen.length &&
    items.length * placeCount <= STRUCTURE.largestTable &&
    places.chosen.every((row) => allowsOne(problem, row));
  const kept = new Set(places.chosen.filter((row) => items.length === placeCount || !needsOne(problem, row)));
  return {
    choices,
    placeCount,
    isExclusive,
    otherRows: isExclusive ? others.filter((row) => !kept.has(row)) : others,
    isWhole: items.every((variables) => !variables.includes(NO_VARIABLE)),
  };
});

/** A place is a row with at most one variable of each item, such as a capacity. None if they would be many and short. */
function placeRowsAmong(
  problem: Problem,
  candidates: readonly number[],
  itemOf: Int32Array,
  items: readonly number[][],
): Partition {
  const rank = (row: number): number => lengthOf(problem, row) + (allowsOne(problem, row) ? 0.5 : 0);
  const crossing = candidates
    .filter(
      (row) =>
        new Set(membersOf(problem.rows, row).map((variable) => itemOf[variable])).size === lengthOf(problem, row),
    )
    .map((row) => ({ row, rank: rank(row) }))
    .sort((a, b) => b.rank - a.rank);
  const places = disjointRows(
    problem,
    crossing.map(({ row }) => row),
  );
  const longest = items.reduce((most, { length }) => Math.max(most, length), 0);
  return places.chosen.length <= STRUCTURE.placesPerChoice * longest ? places : disjointRows(problem, []);
}

interface Partition {
  readonly chosen: readonly number[];
  /** For each variable, the index of its row among the chosen, or −1. */
  readonly ownerOf: Int32Array;
}

/** Takes each row in turn that shares no variable with those before it. */
function disjointRows(problem: Problem, candidates: readonly number[]): Partition {
  const ownerOf = new Int32Array(variableCount(problem)).fill(-1);
  const chosen: number[] = [];
  for (const row of candidates) {
    const members = membersOf(problem.rows, row);
    if (members.length === 0 || members.some((variable) => ownerOf[variable] >= 0)) continue;
    for (const variable of members) ownerOf[variable] = chosen.length;
    chosen.push(row);
  }
  return { chosen, ownerOf };
}

function lengthOf({ rows }: Problem, row: number): number {
  return rows.start[row + 1] - rows.start[row];
}

/** How many of its variables a row of equal coefficients needs and allows. */
function countsOf({ rows }: Problem, row: number): number[] {
  const sides = [rows.lower[row], rows.upper[row]].map((side) => side / rows.value[rows.start[row]]);
  return sides.sort((a, b) => a - b);
}

function allowsOne(problem: Problem, row: number): boolean {
  const { start, value } = problem.rows;
  const [least, most] = countsOf(problem, row);
  if (!(least <= 1 && most >= 1 && most < 2)) return false;
  return value.subarray(start[row], start[row + 1]).every((each) => each === value[start[row]]);
}

function needsOne(problem: Problem, row: number): boolean {
  return countsOf(problem, row)[0] > 0;
}
