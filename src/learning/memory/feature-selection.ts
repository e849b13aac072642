import { byKey } from '../../base/group.js';
import { joined } from '../../base/joined.js';
import { spaced } from '../../base/spaced.js';
import { ROW_FEATURES, VARIABLE_FEATURES, rawFeaturesOf } from './feature-vector.js';
import { placeCount, type Memory, type RowHashes, type Structure } from './memory.js';
import type { Member } from './records.js';
import { relevanceOf } from './relevance.js';
import { matchRows, rowHashesOf } from './row-matching.js';

/** The kinds are costs, bounds, sides and so on. */
const MAX_FEATURES_PER_KIND = 512;
/** Rows that the first instance lacks. If every instance had rows of its own, matching would take quadratic time. */
const MAX_EXTRA_ROWS = 5000;
/** A feature whose standard deviation is below this share of its mean counts as constant. */
const CONSTANT_TOLERANCE = 1e-9;

type AllHashes = Required<RowHashes>;

/** Weights each feature by its relevance, divided by the size of its kind so that a large kind does not dominate. */
export function withFeatureWeights(memory: Memory, kinds: readonly string[]): Memory {
  const ofKind = byKey(kinds, (kind) => kind);
  const weights = relevanceOf(memory).map((relevance, k) => Math.sqrt(relevance / (ofKind.get(kinds[k])?.length ?? 1)));
  return {
    ...memory,
    data: { ...memory.data, factors: memory.data.factors.map((factor, k) => factor * weights[k]) },
    points: memory.points.map((value, k) => value * weights[k % weights.length]),
  };
}

/** Selects and standardises the features that vary between the instances, and keeps the rows that they are read from. */
export function selectFeatures(
  structure: Structure,
  members: readonly Member[],
): Pick<Memory, 'rows' | 'otherRows' | 'data'> & { kinds: string[] } {
  const allRows = unionOfRows(members);
  const { means, deviations } = momentsOf(members, ({ fetch, places }) =>
    rawFeaturesOf(fetch().problem, places, { ...structure, rows: allRows }),
  );
  const firstRowFeature = VARIABLE_FEATURES.length * placeCount(structure);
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
function unionOfRows(members: readonly Member[]): AllHashes {
  const hashesOf = ({ fetch, places }: Member): AllHashes => rowHashesOf(fetch().problem, places);
  let known = hashesOf(members[0]);
  const maxRows = known.name.length + MAX_EXTRA_ROWS;
  for (const member of members.slice(1)) {
    if (known.name.length === maxRows) break;
    const found = hashesOf(member);
    const matched = new Set(matchRows(known, found));
    const unknown = [...found.name.keys()].filter((row) => !matched.has(row));
    const added = hashesAt(found, unknown.slice(0, maxRows - known.name.length));
    const before = known;
    known = eachHash((hash) => joined(before[hash], added[hash]));
  }
  return known;
}

/** The mean and standard deviation of each raw feature's finite values, by Welford's method. */
function momentsOf(
  members: readonly Member[],
  featuresOf: (member: Member) => Float64Array,
): Record<'means' | 'deviations', Float64Array> {
  const { length } = featuresOf(members[0]);
  const [counts, means, squares] = [0, 1, 2].map(() => new Float64Array(length));
  for (const member of members) {
    featuresOf(member).forEach((value, place) => {
      if (!Number.isFinite(value)) return;
      const step = value - means[place];
      means[place] += step / ++counts[place];
      squares[place] += step * (value - means[place]);
    });
  }
  return { means, deviations: squares.map((sum, place) => Math.sqrt(sum / (counts[place] || 1))) };
}

function hashesAt(hashes: AllHashes, rows: readonly number[]): AllHashes {
  return eachHash((hash) => Int32Array.from(rows, (row) => hashes[hash][row]));
}

function eachHash(of: (hash: keyof RowHashes) => Int32Array): AllHashes {
  return {
    name: of('name'),
    coefficients: of('coefficients'),
    signs: of('signs'),
    lowest: of('lowest'),
    highest: of('highest'),
  };
}
