import { remembered } from '../../base/remembered.js';
import { integerBitsIn, withBits, type IntegerBits } from '../../problem/integers/bits.js';
import { variableCount, type Problem } from '../../problem/problem.js';
import { columnHashesOf, inOrderOfRows, type ColumnHashes } from './columns.js';
import { placeCount, type Structure } from './memory.js';
import { keysByPattern, patternsOf, type Keys } from './name-patterns.js';

// Finds a problem's variables in a remembered structure, though names, units or hours may have changed.

export const UNMATCHED = -1;

/** A problem with bits in place of its integers. An integer is remembered by its value, at the place of its first bit. */
export interface Subject {
  readonly problem: Problem;
  readonly integers?: IntegerBits;
}

export interface Match {
  /** Each variable's place in the structure, or `UNMATCHED`. */
  readonly places: Int32Array;
  /** The share of the variables that match, on the side that has more. */
  readonly coverage: number;
}

/** Below this, a problem is taken for another model. */
export const LEAST_COVERAGE = 0.5;
/** From this on, it is the same model with a few changes. */
export const CLOSE_COVERAGE = 0.85;
/** Matching by columns agrees with the columns by construction, so it must beat the names by this factor. */
const MARGIN = 1.1;

/** The problem may have its integers, or be one that `withBits` has made. */
export function subjectOf(given: Problem): Subject {
  const { problem } = withBits(given);
  return { problem, integers: integerBitsIn(problem) };
}

export function structureOf({ problem, integers }: Subject): Structure {
  const names = namesOf(problem, integers);
  const isSkipped = laterBitsIn(problem, integers);
  const listed = inOrderOfRows(problem).filter((k) => !isSkipped[k]);
  const [binaries, continuous] = [1, 0].map((kind) => listed.filter((k) => problem.isBinary[k] === kind));
  const all = binaries.concat(continuous);
  const { signs, coefficients } = columnHashesOf(problem);
  const isFirstBit = new Set(integers?.firstBits);
  return {
    binaries: binaries.map((k) => names[k]),
    continuous: continuous.map((k) => names[k]),
    columns: {
      signs: Int32Array.from(all, (k) => signs[k]),
      coefficients: Int32Array.from(all, (k) => coefficients[k]),
    },
    integers: Int32Array.from(binaries.keys()).filter((place) => isFirstBit.has(binaries[place])),
  };
}

/** Only if the problem has just the structure's variables, by name and type. */
export function exactMatch(structure: Structure, subject: Subject): Match | undefined {
  const isSkipped = skippedFor(structure, subject);
  if (countKept(isSkipped) !== placeCount(structure)) return undefined;
  const places = placesByName(structure, subject, isSkipped);
  return places.every((place, k) => place !== UNMATCHED || isSkipped[k]) ? { places, coverage: 1 } : undefined;
}

/**
 * The best of four matchings: by names, by their patterns, by the columns' coefficients, and by position among columns
 * with the same signs. Names such as x17 recur and yet mean nothing, so each is judged by how many columns then agree.
 */
export function bestMatch(structure: Structure, subject: Subject, least = LEAST_COVERAGE): Match | undefined {
  const { problem } = subject;
  const isSkipped = skippedFor(structure, subject);
  const counts = [countKept(isSkipped), placeCount(structure)];
  if (Math.min(...counts) < least * Math.max(...counts)) return undefined;
  const known = structure.columns;
  const found = columnHashesOf(problem);
  const pair = ([ofKnown, ofFound]: [Keys, Keys]): Int32Array => placesByKey(ofKnown, ofFound, isSkipped);
  const byColumns = (hash: keyof ColumnHashes, keys: Int32Array) => (): Int32Array =>
    pair([
      { keys, order: keys.keys() },
      { keys: found[hash], order: inOrderOfRows(problem) },
    ]);
  const patterns = (): ReturnType<typeof patternsOf> =>
    patternsOf(namesFor(structure, subject), (k) => problem.isBinary[k]);
  const ways = [
    (): Int32Array => placesByName(structure, subject, isSkipped),
    (): Int32Array => pair(keysByPattern(patternsIn(structure), patterns())),
    ...(known ? [byColumns('coefficients', known.coefficients), byColumns('signs', known.signs)] : []),
  ];
  let best = { places: new Int32Array() as Int32Array, alike: 0, score: 0 };
  for (const way of ways) {
    const tried = scored(way(), known, found);
    if (tried.score > MARGIN * best.score) best = tried;
    if (MARGIN * best.score >= 2 * Math.min(...counts)) break;
  }
  const coverage = best.alike / Math.max(...counts);
  return coverage >= least ? { places: best.places, coverage } : undefined;
}

/** A structure that was stored without its columns agrees with any. */
function scored(
  places: Int32Array,
  known: ColumnHashes | undefined,
  found: ColumnHashes,
): { places: Int32Array; alike: number; score: number } {
  let alike = 0;
  let same = 0;
  for (let k = 0; k < places.length; k++) {
    if (places[k] === UNMATCHED) continue;
    alike += Number(!known || known.signs[places[k]] === found.signs[k]);
    same += Number(!known || known.coefficients[places[k]] === found.coefficients[k]);
  }
  return { places, alike, score: alike + same };
}

function placesByName(structure: Structure, subject: Subject, isSkipped: Uint8Array): Int32Array {
  const { isBinary } = subject.problem;
  const names = namesFor(structure, subject);
  const placeOfName = placesOfNames(structure);
  const places = new Int32Array(isBinary.length).fill(UNMATCHED);
  for (let k = 0; k < places.length; k++) {
    const place = isSkipped[k] ? undefined : placeOfName.get(names[k]);
    if (place !== undefined && Number(place < structure.binaries.length) === isBinary[k]) places[k] = place;
  }
  return places;
}

function placesByKey(known: Keys, found: Keys, isSkipped: Uint8Array): Int32Array {
  // A linked list for each key.
  const first = new Map<number, number>();
  const next = new Int32Array(known.keys.length);
  for (const place of [...known.order].reverse()) {
    next[place] = first.get(known.keys[place]) ?? UNMATCHED;
    first.set(known.keys[place], place);
  }
  const places = new Int32Array(isSkipped.length).fill(UNMATCHED);
  for (const variable of found.order) {
    if (isSkipped[variable]) continue;
    places[variable] = first.get(found.keys[variable]) ?? UNMATCHED;
    if (places[variable] !== UNMATCHED) first.set(found.keys[variable], next[places[variable]]);
  }
  return places;
}

const placesOfNames = remembered(
  ({ binaries, continuous }: Structure) => new Map([...binaries, ...continuous].map((name, place) => [name, place])),
);

const patternsIn = remembered(({ binaries, continuous }: Structure) =>
  patternsOf([...binaries, ...continuous], (place) => Number(place < binaries.length)),
);

/** A structure that was stored without its integers has a place for each of their bits. */
function skippedFor(structure: Structure, { problem, integers }: Subject): Uint8Array {
  return laterBitsIn(problem, structure.integers && integers);
}

function namesFor(structure: Structure, { problem, integers }: Subject): readonly string[] {
  return namesOf(problem, structure.integers && integers);
}

/** An integer goes by its own name, as on a day when its bounds make it a binary. */
function namesOf({ variableNames }: Problem, integers: IntegerBits | undefined): readonly string[] {
  if (!integers) return variableNames;
  const names = [...variableNames];
  for (const first of integers.firstBits) names[first] = names[first].replace(/\.bit0_*$/, '');
  return names;
}

function laterBitsIn(problem: Problem, integers: IntegerBits | undefined): Uint8Array {
  const isLater = new Uint8Array(variableCount(problem));
  integers?.firstBits.forEach((first, k) => isLater.fill(1, first + 1, first + integers.counts[k]));
  return isLater;
}

function countKept(isSkipped: Uint8Array): number {
  return isSkipped.reduce((count, flag) => count - flag, isSkipped.length);
}
