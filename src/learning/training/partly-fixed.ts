import type { Random } from '../../base/random.js';
import type { Solution } from '../../problem/incumbents.js';
import { binariesOf } from '../../problem/problem.js';
import { restrict, valuesAt } from '../../problem/restrict.js';
import { distinct, type Samples } from '../samples.js';
import { drawPositive } from '../solution-weights.js';
import { fixTowards } from '../steps/fixing.js';
import { relaxedOn } from '../steps/relaxed-part.js';

/** The subproblems that are drawn each time that an instance is visited. */
const PARTS = 4;
/** Blurs the network's order. A strict one would give away that the surest variables left are the ones it is wrong on. */
const NOISE = 0.7;
/**
 * The share of the dives that fix in a random order. With random orders alone, dives on knapsacks are several times
 * worse, as they meet subproblems that training never showed.
 */
const RANDOM_SHARE = 0.15;

/** Gives the network's logits for a subproblem, or nothing if the next variables are to be fixed in a random order. */
export type Visit = (part: Samples) => Float32Array | undefined;

/**
 * Dives towards one of the instance's solutions, and visits the whole problem and ever smaller subproblems on the way.
 * Variables are fixed to the solution's values, but in the order of the network's own logits, as a real dive would.
 */
export function visitParts(samples: Samples, energyScale: number, random: Random, visit: Visit): void {
  const isRandom = random.next() < RANDOM_SHARE;
  let part: Samples | undefined = withFirst(samples, drawPositive(samples.positives, energyScale, random));
  let freeShare = 1;
  for (let place = 1; part; place++) {
    const logits = visit(bestFirst(part));
    if (place > PARTS) return;
    const nextShare = 1 - (place - random.next()) / PARTS;
    const scores = part.problem.linear.map((_, k) => (logits && !isRandom ? logits[k] : 0) + NOISE * random.normal());
    part = partOf(part, scores, 1 - nextShare / freeShare);
    freeShare = nextShare;
  }
}

/**
 * What is left when a share is fixed to the first positive. The other positives stay if they agree with that. A negative
 * seldom does, so it is cut down to the free variables, and stays if it still differs from every positive.
 */
export function partOf(samples: Samples, scores: Float64Array, share: number): Samples | undefined {
  const { problem, relaxed, votes, positives, negatives } = samples;
  const fixings = fixTowards(problem, positives[0].x, scores, share);
  const restriction = fixings && restrict(problem, fixings);
  if (!restriction?.subproblem.isBinary.includes(1)) return undefined;
  const { subproblem, free } = restriction;
  const fixedBinaries = [...(fixings ?? [])].filter(([variable]) => problem.isBinary[variable]);
  const onFree = ({ x, objective }: Solution): Solution => ({ x: valuesAt(x, free), objective });
  const agreeing = positives.filter(({ x }) => fixedBinaries.every(([variable, value]) => x[variable] === value));
  // Only rounding in a row can make propagation contradict the solution.
  if (agreeing[0] !== positives[0]) return undefined;
  const kept = agreeing.map(onFree);
  const binaries = binariesOf(subproblem);
  const differs = ({ x }: Solution): boolean => kept.every((positive) => binaries.some((k) => positive.x[k] !== x[k]));
  return {
    ...samples,
    problem: subproblem,
    relaxed: relaxed && relaxedOn(relaxed, free),
    votes: votes && valuesAt(votes, free),
    positives: kept,
    negatives: distinct(subproblem, negatives.map(onFree).filter(differs)),
  };
}

function withFirst(samples: Samples, first: Solution): Samples {
  return { ...samples, positives: [first, ...samples.positives.filter((positive) => positive !== first)] };
}

function bestFirst(samples: Samples): Samples {
  return { ...samples, positives: samples.positives.toSorted((a, b) => a.objective - b.objective) };
}
