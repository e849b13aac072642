import { byKey } from '../../base/group.js';
import { remembered } from '../../base/remembered.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import type { RowHashes, Structure } from './memory.js';

// Files may list their variables and rows in any order, and a row's name may be no more than its position.

export const UNMATCHED = -1;

/** The hashes that two rows must share to match. Each pass matches the rows that the stricter ones before it left. */
const MATCHING_PASSES = [['name', 'coefficients'], ['coefficients'], ['name', 'signs'], ['signs'], ['name']] as const;

export function structureOf({ variableNames, isBinary }: Problem): Structure {
  const named = (kind: number): string[] => variableNames.filter((_, k) => isBinary[k] === kind).sort();
  return { binaries: named(1), continuous: named(0) };
}

/** Each variable's place in the structure, or undefined unless the problem has exactly the structure's variables. */
export function placesIn(structure: Structure, problem: Problem): Int32Array | undefined {
  const placeOfName = placesByName(structure);
  if (placeOfName.size !== variableCount(problem)) return undefined;
  const places = new Int32Array(placeOfName.size);
  for (let variable = 0; variable < places.length; variable++) {
    const place = placeOfName.get(problem.variableNames[variable]);
    if (place === undefined || Number(place < structure.binaries.length) !== problem.isBinary[variable])
      return undefined;
    places[variable] = place;
  }
  return places;
}

const placesByName = remembered(
  ({ binaries, continuous }: Structure) => new Map([...binaries, ...continuous].map((name, place) => [name, place])),
);

export function rowHashesOf(problem: Problem, places: Int32Array): RowHashes {
  const { start, index, value, names, lower, upper } = problem.rows;
  const [name, coefficients, signs] = [0, 1, 2].map(() => new Int32Array(rowCount(problem)));
  const bits = new Int32Array(new Float32Array(value).buffer);
  for (let row = 0; row < name.length; row++) {
    name[row] = hashOfText(names[row]);
    // A range is often written as two rows that differ only in which side is finite, so that is hashed too.
    const sides = Number(lower[row] > -Infinity) + 2 * Number(upper[row] < Infinity);
    coefficients[row] = sides;
    signs[row] = sides;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const variable = mixBits(places[index[entry]] + 1);
      coefficients[row] += mixBits(variable ^ bits[entry]);
      signs[row] += value[entry] > 0 ? variable : ~variable;
    }
  }
  return { name, coefficients, signs };
}

/**
 * For each `known` row, the index of its match in `found`, or `UNMATCHED`. `others` has the coefficient hashes of the
 * memory's remaining rows: a row with one of those is never matched by its name or signs alone.
 */
export function matchRows(known: RowHashes, found: RowHashes, others: Int32Array = new Int32Array()): Int32Array {
  const matches = new Int32Array(known.name.length).fill(UNMATCHED);
  const isTaken = new Uint8Array(found.name.length);
  for (const [one, other] of MATCHING_PASSES) {
    const keyOf = (hashes: RowHashes, row: number): number => hashes[one][row] ^ (other ? hashes[other][row] : 0);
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

/** MurmurHash3's finaliser. Stored memories depend on its results, so it must not change. */
export function mixBits(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function hashOfText(text: string): number {
  let hash = 0;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return mixBits(hash);
}
