import { byKey } from '../../base/group.js';
import { sumOf } from '../../base/mean.js';
import { spaced } from '../../base/spaced.js';
import { variableCount } from '../../problem/problem.js';
import type { Samples } from '../samples.js';
import type { Dataset } from '../training/dataset.js';
import { selectFeatures, withFeatureWeights } from './feature-selection.js';
import { bestMatch, CLOSE_COVERAGE, exactMatch, LEAST_COVERAGE, structureOf } from './matching.js';
import { placeCount, type Memory, type Structure } from './memory.js';
import { recognise } from './neighbours.js';
import { bytesPerInstance, withMembers, type Member } from './records.js';
import { skillOf } from './votes.js';

/** A query scans all instances, and weighting the features takes time quadratic in their number. */
const MAX_INSTANCES = 1000;
/** A model's file stores arrays as base64. */
const BASE64_EXPANSION = 4 / 3;
/** A feature's index, centre and factor, and the five hashes of its row; and the hashes of a column. */
const BYTES = { feature: 20 + 20, place: 8, overhead: 1000 };

/**
 * A memory for each structure that at least two of the instances share, the commonest first. Together they take at most
 * `bytes` of a model's file, and a memory that would exceed its share keeps an evenly spaced subset of its instances.
 */
export function remember(dataset: Dataset, bytes: number): Memory[] {
  const groups = groupByStructure(dataset).filter(({ length }) => length > 1);
  const total = sumOf(groups.map(({ length }) => length));
  return groups
    .sort((a, b) => b.length - a.length)
    .flatMap((group) => memoryOf(group, (bytes * group.length) / total) ?? []);
}

/**
 * Adds each instance to the memory that it matches, which forgets its oldest once it is full. The data that a memory
 * compares stays as it was chosen. Instances that match none get memories of their own, in the room that is left.
 */
export function rememberMore(memories: readonly Memory[], dataset: Dataset, bytes: number): Memory[] {
  if (memories.length === 0) return remember(dataset, bytes);
  const found = dataset.map((fetch) => ({ fetch, match: recognise(memories, fetch()) }));
  const byMemory = byKey(found, ({ match }) => match?.memory);
  let room = bytes - sumOf(memories.map(bytesOf));
  const grown = memories.map((memory) => {
    const members = (byMemory.get(memory) ?? []).flatMap(({ fetch, match }) => (match ? { fetch, ...match } : []));
    const most = Math.max(memory.instances, instancesIn(memory, bytesOf(memory) + room));
    const larger = withMembers(memory, members, most);
    room -= bytesOf(larger) - bytesOf(memory);
    return { ...larger, skill: skillOf(larger) };
  });
  const others = (byMemory.get(undefined) ?? []).map(({ fetch }) => fetch);
  return [...grown, ...remember(others, room)];
}

function groupByStructure(dataset: Dataset): Dataset[] {
  const groups: { structure: Structure; members: Dataset[number][] }[] = [];
  for (const fetch of dataset) {
    const samples = fetch();
    const known = groups.find(({ structure }) => placesOf(samples, structure, CLOSE_COVERAGE));
    if (known) known.members.push(fetch);
    else groups.push({ structure: structureOf(samples), members: [fetch] });
  }
  return groups.map(({ members }) => members);
}

function placesOf(samples: Samples, structure: Structure, leastCoverage: number): Int32Array | undefined {
  return (exactMatch(structure, samples) ?? bestMatch(structure, samples, leastCoverage))?.places;
}

/** Its structure is that of the last instance of the commonest size, so that no odd day stands for all. */
function memoryOf(group: Dataset, bytes: number): Memory | undefined {
  const candidates = spaced(group, MAX_INSTANCES);
  const bySize = byKey(candidates, (fetch) => variableCount(fetch().problem));
  const commonest = [...bySize.values()].reduce((most, each) => (each.length >= most.length ? each : most));
  const structure = structureOf(commonest[commonest.length - 1]());
  const members = candidates.flatMap((fetch): Member[] => {
    const places = placesOf(fetch(), structure, LEAST_COVERAGE);
    return places ? [{ fetch, places }] : [];
  });
  const { kinds, ...features } = selectFeatures(structure, members);
  const empty = {
    ...structure,
    ...features,
    instances: 0,
    points: new Float32Array(),
    solutions: new Uint8Array(),
    skill: 0,
  };
  const kept = spaced(members, instancesIn(empty, bytes));
  if (kept.length < 2) return undefined;
  const memory = withFeatureWeights(withMembers(empty, kept, kept.length), kinds);
  return { ...memory, skill: skillOf(memory) };
}

/** How many instances the memory could hold in so many bytes of a file. */
function instancesIn(memory: Memory, bytes: number): number {
  const more = (bytes - bytesOf(memory)) / BASE64_EXPANSION / bytesPerInstance(memory);
  return Math.min(MAX_INSTANCES, memory.instances + Math.floor(more));
}

function bytesOf(memory: Memory): number {
  const { binaries, continuous, integers, data, otherRows, instances } = memory;
  const ofStructure = BYTES.place * placeCount(memory) + (integers?.byteLength ?? 0) + otherRows.byteLength;
  const arrays = ofStructure + BYTES.feature * data.places.length + instances * bytesPerInstance(memory);
  return BYTES.overhead + Buffer.byteLength(JSON.stringify([binaries, continuous])) + BASE64_EXPANSION * arrays;
}
