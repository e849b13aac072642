import { sumOf } from '../../../base/mean.js';
import { builderOnRegionOf } from '../../../problem/builder.js';
import { Entries } from '../../../problem/algebra/entries.js';
import { variableCount, type Problem, type SparseMatrix } from '../../../problem/problem.js';
import { membersOf } from '../../../problem/algebra/sparse.js';
import { PENALTIES, STRUCTURE } from './tuning.js';

/**
 * A problem without rows, with the one-hot rows that it writes as penalties. P(Σx − 1)² gives each of a group's
 * variables a reward, and each pair a product that outweighs it. The groups are only a guess, which `good`, a local
 * minimum, must confirm. They steer the search, and nothing is proved on them.
 */
export function withPenaltiesAsRows(problem: Problem, good: Float64Array): Problem {
  const onesIn = (group: readonly number[]): number => group.filter((variable) => good[variable] === 1).length;
  const pairs = exclusivePairsOf(problem, () => true);
  // In a problem without groups such pairs are mere chance, and a good point breaks many of them.
  const ones = [...good.keys()].filter((variable) => good[variable] === 1);
  const broken = ones.filter((variable) => membersOf(pairs, variable).some((other) => good[other] === 1));
  if (broken.length > PENALTIES.maxViolatedShare * ones.length) return problem;
  const items = partition(pairs).filter((group) => onesIn(group) <= 1);
  const itemOf = new Int32Array(variableCount(problem)).fill(-1);
  items.forEach((group, item) => {
    for (const variable of group) itemOf[variable] = item;
  });
  const isWhole = items.every((group) => onesIn(group) === 1);
  const builder = builderOnRegionOf(problem);
  const addRow = (group: readonly number[], lower: number): number =>
    builder.addRow(
      { name: 'penalty', lower, upper: 1 },
      group.map((variable) => [variable, 1]),
    );
  for (const group of items) addRow(group, isWhole ? 1 : -Infinity);

  // As in a permutation, a second set of groups may cross all of the first.
  if (isWhole && !itemOf.includes(-1)) {
    const places = partition(exclusivePairsOf(problem, (one, other) => itemOf[one] !== itemOf[other]));
    const isGrid =
      places.length * items.length === itemOf.length && places.every(({ length }) => length === items.length);
    if (isGrid && places.every((group) => onesIn(group) <= 1)) for (const group of places) addRow(group, -Infinity);
  }
  return { ...problem, rows: builder.build().rows };
}

/** The products that cost about as much as one of their variables gains, or more. */
function exclusivePairsOf(problem: Problem, isWanted: (one: number, other: number) => boolean): SparseMatrix {
  const { first, second, coefficient } = problem.terms;
  const least = problem.linear.map((cost, variable) => -PENALTIES.shareOfReward * (cost + problem.diagonal[variable]));
  const pairs = new Entries();
  for (let term = 0; term < first.length; term++) {
    const one = first[term];
    const other = second[term];
    if (least[one] <= 0 || least[other] <= 0 || coefficient[term] < Math.min(least[one], least[other])) continue;
    if (!isWanted(one, other)) continue;
    pairs.add(one, other, coefficient[term]);
    pairs.add(other, one, coefficient[term]);
  }
  return pairs.merge(least.length, least.length);
}

/** Cliques that share no variable. Each is the heaviest that a greedy search finds for the first variable that is left. */
function partition(pairs: SparseMatrix): number[][] {
  const { start, index, value } = pairs;
  const count = start.length - 1;
  const isTaken = new Uint8Array(count);
  const markedBy = new Int32Array(count).fill(-1);
  const weightTo = new Float64Array(count);
  const groups: number[][] = [];
  let misses = 0;
  let readsLeft = PENALTIES.readsPerPair * index.length;
  for (let seed = 0; seed < count && readsLeft > 0 && misses <= STRUCTURE.maxFreeShare * count; seed++) {
    if (isTaken[seed]) continue;
    for (let entry = start[seed]; entry < start[seed + 1]; entry++) weightTo[index[entry]] = value[entry];
    const candidates = [...membersOf(pairs, seed)]
      .filter((other) => !isTaken[other])
      .sort((a, b) => weightTo[b] - weightTo[a]);
    const untried = new Set(candidates);
    let best: number[] = [];
    let bestWeight = 0;
    for (const first of untried) {
      const clique: number[] = [];
      let left = candidates;
      for (let member: number | undefined = first; member !== undefined; member = left.at(0)) {
        const joined = member;
        clique.push(joined);
        untried.delete(joined);
        for (const other of membersOf(pairs, joined)) markedBy[other] = joined;
        readsLeft -= start[joined + 1] - start[joined];
        left = left.filter((other) => markedBy[other] === joined);
      }
      const weight = sumOf(clique.map((member) => weightTo[member]));
      if (weight <= bestWeight) continue;
      best = clique;
      bestWeight = weight;
    }
    if (best.length + 1 < STRUCTURE.shortestPacking) {
      misses++;
      continue;
    }
    groups.push([seed, ...best]);
    for (const variable of [seed, ...best]) isTaken[variable] = 1;
  }
  return groups;
}
