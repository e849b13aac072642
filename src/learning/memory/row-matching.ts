import { byKey } from '../../base/group.js';
import { remembered } from '../../base/remembered.js';
import { rowCount, type Problem } from '../../problem/problem.js';
import { hashOfText, mixBits } from './hashes.js';
import { UNMATCHED } from './matching.js';
import type { RowHashes } from './memory.js';

// Files may list their variables and rows in any order, and a row's name may be no more than its position.

/** The hashes that two rows must share to match. Each pass matches the rows that the stricter ones before it left. */
const MATCHING_PASSES = [
  ['name', 'coefficients'],
  ['coefficients'],
  ['name', 'signs'],
  ['signs'],
  ['lowest'],
  ['highest'],
  ['name'],
] as const;

export function rowHashesOf(problem: Problem, places: Int32Array): Required<RowHashes> {
  const { start, index, value, names, lower, upper } = problem.rows;
  const [name, coefficients, signs, lowest, highest] = [0, 1, 2, 3, 4].map(() => new Int32Array(rowCount(problem)));
  const bits = new Int32Array(new Float32Array(value).buffer);
  for (let row = 0; row < name.length; row++) {
    name[row] = hashOfText(names[row]);
    // A range is often written as two rows that differ only in which side is finite, so that is hashed too.
    const sides = Number(lower[row] > -Infinity) + 2 * Number(upper[row] < Infinity);
    coefficients[row] = sides;
    signs[row] = sides;
    let least = 2 ** 31 - 1;
    let most = -(2 ** 31);
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      if (places[index[entry]] === UNMATCHED) continue;
      const variable = mixBits(places[index[entry]] + 1);
      coefficients[row] += mixBits(variable ^ bits[entry]);
      signs[row] += value[entry] > 0 ? variable : ~variable;
      least = Math.min(least, variable);
      most = Math.max(most, variable);
    }
    lowest[row] = least ^ sides;
    highest[row] = most ^ sides;
  }
  return { name, coefficients, signs, lowest, highest };
}

/**
 * For each `known` row, the index of its match in `found`, or `UNMATCHED`. `others` has the coefficient hashes of the
 * memory's remaining rows: a row with one of those is never matched by its name or signs alone.
 */
export function matchRows(known: RowHashes, found: RowHashes, others: Int32Array = new Int32Array()): Int32Array {
  const matches = new Int32Array(known.name.length).fill(UNMATCHED);
  const isTaken = new Uint8Array(found.name.length);
  for (const [one, other] of MATCHING_PASSES) {
    if (!known[one]) continue;
    const keyOf = (hashes: RowHashes, row: number): number =>
      (hashes[one] as Int32Array)[row] ^ (other ? hashes[other][row] : 0);
    const ignoresCoefficients = one !== 'coefficients' && other !== 'coefficients';
    const unmatched = [...matches.keys()].filter((row) => matches[row] === UNMATCHED);
    const unmatchedByKey = byKey(unmatched.reverse(), (row) => keyOf(known, row));
    for (let row = 0; unmatchedByKey.size > 0 && row < isTaken.length; row++) {
      const candidates = isTaken[row] ? undefined : unmatchedByKey.get(keyOf(found, row));
      if (!candidates || (ignoresCoefficients && setOf(others).has(found.coefficients[row]))) continue;
      matches[candidates.pop() as number] = row;
      if (candidates.length === 0) unmatchedByKey.delete(keyOf(found, row));
      isTaken[row] = 1;
    }
  }
  return matches;
}

const setOf = remembered((hashes: Int32Array) => new Set(hashes));
