import { byKey } from '../../base/group.js';
import { joined } from '../../base/joined.js';
import { spaced } from '../../base/spaced.js';
import type { Problem } from '../../problem/problem.js';
import type { Dataset } from '../training/dataset.js';
import { rowHashesOf, matchRows, placesIn, structureOf } from './matching.js';
import { bytesPerSolution, type Memory, type RowHashes, type Structure } from './memory.js';
import { ROW_FEATURES, VARIABLE_FEATURES, featureVectorOf, rawFeaturesOf } from './feature-vector.js';
import { relevanceOf } from './relevance.js';
import { skillOf } from './votes.js';

/** A query scans all instances, and weighting the features takes time quadratic in their number. */
const MAX_INSTANCES = 1000;
/** The kinds are costs, bounds, sides and so on. */
const MAX_FEATURES_PER_KIND = 512;
/** Rows that the first instance lacks. If every instance had rows of its own, matching would take quadratic time. */
const MAX_EXTRA_ROWS = 5000;
/** A feature whose standard deviation is below this share of its mean counts as constant. */
const CONSTANT_TOLERANCE = 1e-9;
/** A model's file stores arrays as base64. */
const BASE64_EXPANSION = 4 / 3;
/** Its index, centre and factor, and the three hashes of its row. */
const BYTES_PER_FEATURE = 20 + 12;
const OVERHEAD_BYTES = 1000;

/** The instances that have one structure. */
interface StructureGroup {
  readonly structure: Structure;
  readonly members: Dataset[number][];
}

/**
 * A memory for each structure that at least two of the instances share, the commonest first. Together they take at most
 * `bytes` of a model's file, and a memory that would exceed its share keeps an evenly spaced subset of its instances.
 */
export function remember(dataset: Dataset, bytes: number): Memory[] {
  const groups = groupByStructure(dataset).filter(({ members }) => members.length > 1);
  const total = groups.reduce((sum, { members }) => sum + members.length, 0);
  return groups
    .sort((a, b) => b.members.length - a.members.length)
    .flatMap((group) => memoryOf(group, (bytes * group.members.length) / total) ?? []);
}

function groupByStructure(dataset: Dataset): StructureGroup[] {
  const groups: StructureGroup[] = [];
  for (const fetch of dataset) {
    const { problem } = fetch();
    const known = groups.find(({ structure }) => placesIn(structure, problem));
    if (known) known.members.push(fetch);
    else groups.push({ structure: structureOf(problem), members: [fetch] });
  }
  return groups;
}

function memoryOf({ structure, members }: StructureGroup, bytes: number): Memory | undefined {
  const { rows, otherRows, data, kinds } = selectFeatures(structure, spaced(members, MAX_INSTANCES));
  const names = Buffer.byteLength(JSON.stringify(structure));
  const arrayBytes = (bytes - names - OVERHEAD_BYTES) / BASE64_EXPANSION;
  const room = arrayBytes - BYTES_PER_FEATURE * kinds.length - otherRows.byteLength;
  const width = bytesPerSolution(structure);
  const kept = spaced(members, Math.min(MAX_INSTANCES, Math.floor(room / (4 * kinds.length + width))));
  if (kept.length < 2) return undefined;
  const points = new Float32Array(kept.length * kinds.length);
  const solutions = new Uint8Array(kept.length * width);
  kept.forEach((fetch, instance) => {
    const { problem, positives } = fetch();
    const places = placesIn(structure, problem) as Int32Array;
    points.set(featureVectorOf(rawFeaturesOf(problem, places, rows, otherRows), data), instance * kinds.length);
    places.forEach((place, variable) => {
      if (problem.isBinary[variable] && positives[0].x[variable] > 0.5)
        solutions[instance * width + (place >> 3)] |= 1 << (place & 7);
    });
  });
  const unweighted = { ...structure, instances: kept.length, rows, otherRows, data, points, solutions, skill: 0 };
  const memory = withFeatureWeights(unweighted, kinds);
  return { ...memory, skill: skillOf(memory) };
}

/** Weights each feature by its relevance, divided by the size of its kind so that a large kind does not dominate. */
function withFeatureWeights(memory: Memory, kinds: readonly string[]): Memory {
  const ofKind = byKey(kinds, (kind) => kind);
  const weights = relevanceOf(memory).map((relevance, k) => Math.sqrt(relevance / (ofKind.get(kinds[k])?.length ?? 1)));
  return {
    ...memory,
    data: { ...memory.data, factors: memory.data.factors.map((factor, k) => factor * weights[k]) },
    points: memory.points.map((value, k) => value * weights[k % weights.length]),
  };
}

/** Selects and standardises the features that vary between the instances, and keeps the rows that they are read from. */
function selectFeatures(
  structure: Structure,
  members: Dataset,
): Pick<Memory, 'rows' | 'otherRows' | 'data'> & { kinds: string[] } {
  const allRows = unionOfRows(structure, members);
  const { means, deviations } = momentsOf(members, (problem) =>
    rawFeaturesOf(problem, placesIn(structure, problem) as Int32Array, allRows),
  );
  const firstRowFeature = VARIABLE_FEATURES.length * (structure.binaries.length + structure.continuous.length);
  const rowAt = (place: number): number => Math.floor((place - firstRowFeature) / ROW_FEATURES.length);
  const kindAt = (place: number): string =>
    place < firstRowFeature
      ? VARIABLE_FEATURES[place % VARIABLE_FEATURES.length]
      : ROW_FEATURES[(place - firstRowFeature) % ROW_FEATURES.length];
  const varying = [...means.keys()].filter((place) => deviations[place] > CONSTANT_TOLERANCE * Math.abs(means[place]));
  const places = [...byKey(varying, kindAt).values()].flatMap((ofKind) => spaced(ofKind, MAX_FEATURES_PER_KIND));
  const rows = [...new Set(places.filter((place) => place >= firstRowFeature).map(rowAt))];
  const isKept = new Set(rows);
  const indexAmongKept = (place: number): number =>
    place < firstRowFeature ? place : place + ROW_FEATURES.length * (rows.indexOf(rowAt(place)) - rowAt(place));
  return {
    rows: hashesAt(allRows, rows),
    otherRows: allRows.coefficients.filter((_, row) => !isKept.has(row)),
    data: {
      places: Int32Array.from(places, indexAmongKept),
      centres: Float64Array.from(places, (place) => means[place]),
      factors: Float64Array.from(places, (place) => 1 / deviations[place]),
    },
    kinds: places.map(kindAt),
  };
}

/** The union of the instances' rows. The presence of a row that only some have, as for an outage, is a feature. */
function unionOfRows(structure: Structure, members: Dataset): RowHashes {
  const hashesOf = (fetch: Dataset[number]): RowHashes => {
    const { problem } = fetch();
    return rowHashesOf(problem, placesIn(structure, problem) as Int32Array);
  };
  let known = hashesOf(members[0]);
  const maxRows = known.name.length + MAX_EXTRA_ROWS;
  for (const fetch of members.slice(1)) {
    if (known.name.length === maxRows) break;
    const found = hashesOf(fetch);
    const matched = new Set(matchRows(known, found));
    const unknown = [...found.name.keys()].filter((row) => !matched.has(row));
    const added = hashesAt(found, unknown.slice(0, maxRows - known.name.length));
    const both = (hash: keyof RowHashes): Int32Array => joined(known[hash], added[hash]);
    known = { name: both('name'), coefficients: both('coefficients'), signs: both('signs') };
  }
  return known;
}

/** The mean and standard deviation of each raw feature's finite values, by Welford's method. */
function momentsOf(
  members: Dataset,
  featuresOf: (problem: Problem) => Float64Array,
): Record<'means' | 'deviations', Float64Array> {
  const { length } = featuresOf(members[0]().problem);
  const [counts, means, squares] = [0, 1, 2].map(() => new Float64Array(length));
  for (const fetch of members) {
    featuresOf(fetch().problem).forEach((value, place) => {
      if (!Number.isFinite(value)) return;
      const step = value - means[place];
      means[place] += step / ++counts[place];
      squares[place] += step * (value - means[place]);
    });
  }
  return { means, deviations: squares.map((sum, place) => Math.sqrt(sum / (counts[place] || 1))) };
}

function hashesAt(hashes: RowHashes, rows: readonly number[]): RowHashes {
  const of = (hash: keyof RowHashes): Int32Array => Int32Array.from(rows, (row) => hashes[hash][row]);
  return { name: of('name'), coefficients: of('coefficients'), signs: of('signs') };
}
