import { byKey } from '../../base/group.js';
import { spaced } from '../../base/spaced.js';
import type { Problem } from '../../problem/problem.js';
import type { Dataset } from '../training/dataset.js';
import { marksOf, matchRows, placesIn, structureOf } from './matching.js';
import { bytesOfASolution, type Memory, type RowMarks, type Structure } from './memory.js';
import { OF_A_ROW, OF_A_VARIABLE, pointOf, profileOf } from './profile.js';
import { relevanceOf } from './relevance.js';
import { skillOf } from './votes.js';

/** Each new instance is compared with all of them, and finding the weights takes time with their square. */
const MOST_INSTANCES = 1000;
/** Of the costs, of the sides, and so on. */
const MOST_OF_A_KIND = 512;
/** Beyond those of the first instance. Where each has rows of its own, matching them all would take time with their square. */
const MOST_FURTHER_ROWS = 5000;
/** A number that varies by less than this share of its size does so by rounding. */
const ROUNDING = 1e-9;
/** In a model's file, where arrays stand as base64. */
const BYTES = { ofAByte: 4 / 3, ofADatum: 20 + 12, ofTheRest: 1000 };

/** The instances that have one structure. */
interface Kin {
  readonly structure: Structure;
  readonly members: Dataset[number][];
}

/**
 * A memory for each structure that at least two of the instances share, the commonest first. Together they take at most
 * so many bytes of a model's file. Where that is too few, a memory keeps evenly spaced instances.
 */
export function remember(dataset: Dataset, bytes: number): Memory[] {
  const kins = kinsIn(dataset).filter(({ members }) => members.length > 1);
  const total = kins.reduce((sum, { members }) => sum + members.length, 0);
  return kins
    .sort((a, b) => b.members.length - a.members.length)
    .flatMap((kin) => memoryOf(kin, (bytes * kin.members.length) / total) ?? []);
}

function kinsIn(dataset: Dataset): Kin[] {
  const kins: Kin[] = [];
  for (const fetch of dataset) {
    const { problem } = fetch();
    const known = kins.find(({ structure }) => placesIn(structure, problem));
    if (known) known.members.push(fetch);
    else kins.push({ structure: structureOf(problem), members: [fetch] });
  }
  return kins;
}

function memoryOf({ structure, members }: Kin, bytes: number): Memory | undefined {
  const { rows, otherRows, data, kinds } = varyingData(structure, spaced(members, MOST_INSTANCES));
  const names = Buffer.byteLength(JSON.stringify(structure));
  const room = (bytes - names - BYTES.ofTheRest) / BYTES.ofAByte - BYTES.ofADatum * kinds.length - otherRows.byteLength;
  const width = bytesOfASolution(structure);
  const kept = spaced(members, Math.min(MOST_INSTANCES, Math.floor(room / (4 * kinds.length + width))));
  if (kept.length < 2) return undefined;
  const points = new Float32Array(kept.length * kinds.length);
  const solutions = new Uint8Array(kept.length * width);
  kept.forEach((fetch, instance) => {
    const { problem, positives } = fetch();
    const places = placesIn(structure, problem) as Int32Array;
    const profile = profileOf(problem, places, rows, otherRows);
    points.set(pointOf(profile, data), instance * kinds.length);
    places.forEach((place, variable) => {
      if (problem.isBinary[variable] && positives[0].x[variable] > 0.5)
        solutions[instance * width + (place >> 3)] |= 1 << (place & 7);
    });
  });
  const memory = weighted(
    { ...structure, instances: kept.length, rows, otherRows, data, points, solutions, skill: 0 },
    kinds,
  );
  return { ...memory, skill: skillOf(memory) };
}

/** A number counts by how much it tells of the solutions, and a thousand costs together no more than two sides. */
function weighted(memory: Memory, kinds: readonly string[]): Memory {
  const ofKind = byKey(kinds, (kind) => kind);
  const weights = relevanceOf(memory).map((relevance, k) => Math.sqrt(relevance / (ofKind.get(kinds[k])?.length ?? 1)));
  return {
    ...memory,
    data: { ...memory.data, factors: memory.data.factors.map((factor, k) => factor * weights[k]) },
    points: memory.points.map((value, k) => value * weights[k % weights.length]),
  };
}

/** The numbers that differ between the instances, standardised, and the rows that hold them. */
function varyingData(
  structure: Structure,
  members: Dataset,
): Pick<Memory, 'rows' | 'otherRows' | 'data'> & { kinds: string[] } {
  const allRows = rowsOfAny(structure, members);
  const { means, deviations } = momentsOf(members, (problem) =>
    profileOf(problem, placesIn(structure, problem) as Int32Array, allRows),
  );
  const first = OF_A_VARIABLE.length * (structure.binaries.length + structure.continuous.length);
  const rowAt = (place: number): number => Math.floor((place - first) / OF_A_ROW.length);
  const kindAt = (place: number): string =>
    place < first ? OF_A_VARIABLE[place % OF_A_VARIABLE.length] : OF_A_ROW[(place - first) % OF_A_ROW.length];
  const varying = [...means.keys()].filter((place) => deviations[place] > ROUNDING * Math.abs(means[place]));
  const places = [...byKey(varying, kindAt).values()].flatMap((ofKind) => spaced(ofKind, MOST_OF_A_KIND));
  const rows = [...new Set(places.filter((place) => place >= first).map(rowAt))];
  const isKept = new Set(rows);
  const amongKept = (place: number): number =>
    place < first ? place : place + OF_A_ROW.length * (rows.indexOf(rowAt(place)) - rowAt(place));
  return {
    rows: picked(allRows, rows),
    otherRows: allRows.coefficients.filter((_, row) => !isKept.has(row)),
    data: {
      places: Int32Array.from(places, amongKept),
      centres: Float64Array.from(places, (place) => means[place]),
      factors: Float64Array.from(places, (place) => 1 / deviations[place]),
    },
    kinds: places.map(kindAt),
  };
}

/** A row that only some instances have, such as one for an outage, is data too. */
function rowsOfAny(structure: Structure, members: Dataset): RowMarks {
  const marksOfMember = (fetch: Dataset[number]): RowMarks => {
    const { problem } = fetch();
    return marksOf(problem, placesIn(structure, problem) as Int32Array);
  };
  let known = marksOfMember(members[0]);
  const most = known.name.length + MOST_FURTHER_ROWS;
  for (const fetch of members.slice(1)) {
    if (known.name.length === most) break;
    const found = marksOfMember(fetch);
    const matched = new Set(matchRows(known, found));
    const unknown = [...found.name.keys()].filter((row) => !matched.has(row));
    const added = picked(found, unknown.slice(0, most - known.name.length));
    const joined = (mark: keyof RowMarks): Int32Array => Int32Array.from([...known[mark], ...added[mark]]);
    if (unknown.length > 0)
      known = { name: joined('name'), coefficients: joined('coefficients'), signs: joined('signs') };
  }
  return known;
}

/** Of the finite values at each place, by Welford's method. */
function momentsOf(
  members: Dataset,
  profileOfProblem: (problem: Problem) => Float64Array,
): Record<'means' | 'deviations', Float64Array> {
  const { length } = profileOfProblem(members[0]().problem);
  const [counts, means, squares] = [0, 1, 2].map(() => new Float64Array(length));
  for (const fetch of members) {
    profileOfProblem(fetch().problem).forEach((value, place) => {
      if (!Number.isFinite(value)) return;
      const step = value - means[place];
      means[place] += step / ++counts[place];
      squares[place] += step * (value - means[place]);
    });
  }
  return { means, deviations: squares.map((sum, place) => Math.sqrt(sum / (counts[place] || 1))) };
}

function picked(marks: RowMarks, rows: readonly number[]): RowMarks {
  const of = (mark: keyof RowMarks): Int32Array => Int32Array.from(rows, (row) => marks[mark][row]);
  return { name: of('name'), coefficients: of('coefficients'), signs: of('signs') };
}
