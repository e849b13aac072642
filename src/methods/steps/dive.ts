import type { Budget } from '../../base/budget.js';
import type { Random } from '../../base/random.js';
import { balance } from '../../learning/graphs/balance.js';
import { expectationOf, isHopeless } from '../../learning/graphs/expectation.js';
import { largestSize, standardised } from '../../learning/graphs/scaling.js';
import { fixByScore } from '../../learning/steps/fixing.js';
import { centreOf, type Problem } from '../../problem/problem.js';
import { restrictFurther, type Fixings, type Restriction } from '../../problem/restrict.js';
import { completeContinuous } from '../../solvers/continuous/complete.js';
import { DIVES } from './tuning.js';

/** A logit for each variable of the subproblem. */
export type Guide = (part: Restriction) => ArrayLike<number>;

/** A network's logits as a guide. No loss trains those of continuous variables, so they get the maximum-entropy ones. */
export function onBinaries(logitsOf: Guide): Guide {
  return (part) => {
    const { isBinary } = part.subproblem;
    const logits = logitsOf(part);
    if (!isBinary.includes(0)) return logits;
    return expectationOf(part.subproblem).even.logits.map((even, k) => (isBinary[k] ? logits[k] : even));
  };
}

export interface DivePlan {
  readonly steps: number;
  /** The deviation of the noise on each logit. */
  readonly noise: number;
  /** How often it may backtrack from an infeasible subproblem. */
  readonly undos: number;
}

type Fixed = readonly [variable: number, value: number];

export interface Dive {
  /** What it fixed, step by step, by index in the whole problem. */
  readonly trail: readonly Fixed[];
  /** What is left when no binary is. Absent if the dive gave up. */
  readonly end?: Restriction;
}

/** Predicts, fixes some, propagates, restricts, and predicts again, until no binary is left. */
export function diveInSteps(start: Restriction, guide: Guide, plan: DivePlan, random: Random, budget: Budget): Dive {
  const taken: Fixed[][] = [];
  const penalties = new Map<number, number>();
  const noise = (): number => (plan.noise > 0 ? plan.noise * random.normal() : 0);
  let part = start;
  let { steps } = plan;
  let undone = 0;
  while (part.subproblem.isBinary.includes(1)) {
    if (budget.isSpent()) return { trail: taken.flat() };
    const { subproblem, free } = part;
    const left = Math.max(1, steps - taken.length);
    // A network can overflow on numbers far from any that it has seen.
    const logits = new Float64Array(guide(part)).map((logit) => (Number.isFinite(logit) ? logit : 0));
    if (undone > 1) {
      const uses = usesOf(subproblem);
      for (let k = 0; k < logits.length; k++)
        logits[k] -= (penalties.get(free[k]) ?? 0) + (undone - 1) * DIVES.rowUsePenalty * uses[k];
    }
    const fixings = stepFrom(subproblem, logits, 1 / left, noise);
    const fixed = Array.from(fixings ?? [], ([variable, value]): Fixed => [free[variable], value]);
    const next = fixings && restrictFurther(part, fixings);
    if (next && next.free.length < free.length && !isDeadEnd(next)) {
      taken.push(fixed);
      part = next;
      continue;
    }
    if (undone === plan.undos) return { trail: taken.flat() };
    // Each backtrack undoes more steps, shortens the later ones, and penalises the ones that were undone.
    const back = stepsToUndo(undone++, taken.length);
    const failed: Fixed[] = fixings ? fixed : [[free[logits.indexOf(logits.reduce((a, b) => Math.max(a, b)))], 1]];
    for (const [variable, value] of [...taken.splice(taken.length - back).flat(), ...failed])
      if (value === 1) penalties.set(variable, (penalties.get(variable) ?? 0) + undone * DIVES.undonePenalty);
    steps = taken.length + Math.min(2 * (left + back), DIVES.maxSlowdown * plan.steps);
    const earlier = back > 0 ? replay(start, taken.flat()) : part;
    if (!earlier) return { trail: taken.flat() };
    part = earlier;
  }
  return { trail: taken.flat(), end: part };
}

/** The point that a dive has come to, with the best values for the continuous variables. */
export async function pointAt(
  { subproblem, free, lift }: Restriction,
  budget: Budget,
): Promise<Float64Array | undefined> {
  const centre = centreOf(subproblem);
  const rest = free.length > 0 ? await completeContinuous(subproblem, centre, budget.portion({})) : centre;
  return typeof rest === 'string' ? undefined : lift(rest);
}

/** The guide's probabilities are first projected onto the rows, so that their sum is the number of ones left to fix. */
function stepFrom(
  subproblem: Problem,
  preferred: Float64Array,
  share: number,
  noise: () => number,
): Fixings | undefined {
  const { box } = expectationOf(subproblem);
  const { logits, chances } = balance(box.rows, preferred);
  let ones = 0;
  for (let k = 0; k < logits.length; k++) {
    ones += subproblem.isBinary[k] * chances[k];
    logits[k] += noise();
  }
  return fixByScore(subproblem, logits, ones, share);
}

/** None at first, then 1, 3, 7 and so on, or more in a long dive, so that the last backtrack goes to its start. */
function stepsToUndo(backtracks: number, taken: number): number {
  const share = 2 ** (backtracks + 1 - DIVES.undos);
  return Math.min(taken, Math.max(2 ** backtracks - 1, Math.floor(share * taken)));
}

/** How much of the one-sided rows each variable takes up, in standard deviations from the mean. */
function usesOf({ rows: { start, index, value, lower, upper }, linear }: Problem): Float64Array {
  const uses = new Float64Array(linear.length);
  for (let row = 0; row < lower.length; row++) {
    const direction = Number(upper[row] < Infinity) - Number(lower[row] > -Infinity);
    const unit = largestSize(value.subarray(start[row], start[row + 1]));
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      uses[index[entry]] += (direction * value[entry]) / unit;
  }
  return standardised(uses);
}

function isDeadEnd({ subproblem, free }: Restriction): boolean {
  return free.length > 0 && isHopeless(expectationOf(subproblem));
}

/** Earlier subproblems are made again when they are needed, as together they take many times the problem's memory. */
function replay(start: Restriction, trail: readonly Fixed[]): Restriction | undefined {
  const placeOf = new Map(start.free.map((variable, place) => [variable, place]));
  return restrictFurther(start, new Map(trail.map(([variable, value]) => [placeOf.get(variable) as number, value])));
}
