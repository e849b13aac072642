import { remembered } from '../../base/remembered.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import type { RowMarks, Structure } from './memory.js';

// Files may list their variables and rows in any order, and a row's name may be no more than its position.

export const UNMATCHED = -1;

/** What two rows must share to be taken for the same, from the surest sign to the weakest. */
const LIKENESSES = [['name', 'coefficients'], ['coefficients'], ['name', 'signs'], ['signs'], ['name']] as const;

export function structureOf({ variableNames, isBinary }: Problem): Structure {
  const named = (kind: number): string[] => variableNames.filter((_, k) => isBinary[k] === kind).sort();
  return { binaries: named(1), continuous: named(0) };
}

/** Each variable's place in the structure. Nothing unless the problem has just its variables. */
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

export function marksOf(problem: Problem, places: Int32Array): RowMarks {
  const { start, index, value, names, lower, upper } = problem.rows;
  const [name, coefficients, signs] = [0, 1, 2].map(() => new Int32Array(rowCount(problem)));
  const bits = new Int32Array(new Float32Array(value).buffer);
  for (let row = 0; row < name.length; row++) {
    name[row] = hashOfText(names[row]);
    // A range is often written as two rows that differ in nothing else.
    const sides = Number(lower[row] > -Infinity) + 2 * Number(upper[row] < Infinity);
    coefficients[row] = sides;
    signs[row] = sides;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const variable = scrambled(places[index[entry]] + 1);
      coefficients[row] += scrambled(variable ^ bits[entry]);
      signs[row] += value[entry] > 0 ? variable : ~variable;
    }
  }
  return { name, coefficients, signs };
}

/**
 * For each of the `known` rows, the one of `found` that is the same row, or `UNMATCHED`. A row that has the
 * coefficients of one of the `others` is taken for a known row only if it has that row's too.
 */
export function matchRows(known: RowMarks, found: RowMarks, others: Int32Array = new Int32Array()): Int32Array {
  const matches = new Int32Array(known.name.length).fill(UNMATCHED);
  const isTaken = new Uint8Array(found.name.length);
  for (const [one, other] of LIKENESSES) {
    const keyOf = (marks: RowMarks, row: number): number => marks[one][row] ^ (other ? marks[other][row] : 0);
    const isWeak = one !== 'coefficients' && other !== 'coefficients';
    const waiting = new Map<number, number[]>();
    for (let row = matches.length - 1; row >= 0; row--) {
      if (matches[row] !== UNMATCHED) continue;
      const key = keyOf(known, row);
      const rivals = waiting.get(key);
      if (rivals) rivals.push(row);
      else waiting.set(key, [row]);
    }
    for (let row = 0; waiting.size > 0 && row < isTaken.length; row++) {
      const rivals = isTaken[row] ? undefined : waiting.get(keyOf(found, row));
      if (!rivals || (isWeak && setOf(others).has(found.coefficients[row]))) continue;
      matches[rivals.pop() as number] = row;
      if (rivals.length === 0) waiting.delete(keyOf(found, row));
      isTaken[row] = 1;
    }
  }
  return matches;
}

const setOf = remembered((hashes: Int32Array) => new Set(hashes));

/** MurmurHash3's last step. Memories hold its results, so it must not change. */
export function scrambled(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function hashOfText(text: string): number {
  let hash = 0;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 0x01000193);
  return scrambled(hash);
}
