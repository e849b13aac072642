// The outer loop: it first restores dual feasibility, and then removes one primal infeasibility after another.

import {
  addColumn,
  addToRow,
  clearVector,
  columnAt,
  createBasis,
  isStale,
  matrix,
  positionOf,
  factoriseBasis,
  solveVector,
} from './basis';
import { createDrive, drive, isGivenUp, nearest, rayChanges, rayColumns } from './drive';
import { addWork, Floats, resetMemory, IndexSet, Ints, work, listOf } from '../memory';
import {
  addToValue,
  createPairs,
  highest,
  noteInfeasibility,
  isDualInfeasible,
  lower,
  lowest,
  move,
  multiplyArtificialBound,
  primalInfeasible,
  updateArtificialBounds,
  PRIMAL_TOLERANCE,
  setValue,
  size,
  variation,
  upper,
  value,
  values,
  variables,
  weights,
  dualInfeasible,
} from './pairs';

/** In the order of `ENDINGS` in active-set-kernel.ts. */
const MINIMUM: i32 = 0;
const ABOVE: i32 = 1;
const INFEASIBLE: i32 = 2;
const UNFINISHED: i32 = 3;
const PAUSED: i32 = 4;

/** An unreachable bound is relaxed if it is missed by less than this, as happens with rows in rounded decimals. */
const MAX_BOUND_RELAXATION: f64 = 1e-7;
/** Values are recomputed once the objective's absolute changes add up to this many times its size. */
const MAX_RELATIVE_VARIATION: f64 = 1e5;
/** After this many degenerate steps, the costs are perturbed. The perturbation is removed before the solve ends. */
const MAX_DEGENERATE_STEPS: i32 = 30;
const PERTURBATION: f64 = 1e-6;
/** This many steps for each pair, with no change of bounds, are taken for cycling. */
const MAX_STEPS_PER_PAIR: i32 = 30;
/** A warm start is abandoned once it has taken this much more work than the last cold start. */
const MAX_EXTRA_WARM_WORK: f64 = 2e6;

let cost = changetype<Floats>(0);
let perturbations = changetype<Floats>(0);
let isPerturbed = false;
let changedBounds = changetype<IndexSet>(0);
let moved = changetype<Ints>(0);
let changes = changetype<Floats>(0);
let degenerateSteps: i32 = 0;
let steps: i32 = 0;
/** The work when this solve began, whether it began cold, and the work that the last cold solve took. */
let startedAt: f64 = 0;
let isCold = false;
let coldWork: f64 = 0;

/** The caller then fills the matrix, the costs and the bounds, and calls `restart`. */
export function create(variableCount: i32, pairs: i32, entries: i32): void {
  resetMemory();
  createBasis(pairs, entries);
  createPairs(variableCount, pairs);
  createDrive();
  cost = listOf<f64>(pairs);
  perturbations = listOf<f64>(pairs);
  changedBounds = IndexSet.of(pairs);
  moved = listOf<i32>(pairs);
  changes = listOf<f64>(pairs);
  isPerturbed = false;
  degenerateSteps = 0;
  steps = 0;
  coldWork = Infinity;
}

/** In the order of `ARRAYS` in active-set-kernel.ts. */
export function addresses(): Ints {
  const list = listOf<i32>(9);
  list[0] = changetype<i32>(matrix.start);
  list[1] = changetype<i32>(matrix.index);
  list[2] = changetype<i32>(matrix.value);
  list[3] = changetype<i32>(cost);
  list[4] = changetype<i32>(lower);
  list[5] = changetype<i32>(upper);
  list[6] = changetype<i32>(values);
  list[7] = changetype<i32>(rayColumns);
  list[8] = changetype<i32>(rayChanges);
  return list;
}

/** A cold start: each variable is nonbasic at the point of its range nearest zero, and no row is active. */
export function restart(): void {
  startedAt = work;
  isCold = true;
  isPerturbed = false;
  for (let pair = 0; pair < size; pair++) {
    updateArtificialBounds(pair);
    columnAt[pair] = pair < variables ? size + pair : pair;
    values[pair] = pair < variables ? min(upper[pair], max(lower[pair], 0)) : 0;
    values[size + pair] = 0;
    weights[pair] = 1;
    perturbations[pair] = 0;
  }
  factoriseBasis();
  recompute();
}

export function setBounds(pair: i32, low: f64, high: f64): void {
  lower[pair] = low;
  upper[pair] = high;
  updateArtificialBounds(pair);
  changedBounds.add(pair);
  steps = 0;
  startedAt = work;
}

export function widenReach(factor: f64): void {
  multiplyArtificialBound(factor);
  for (let pair = 0; pair < size; pair++) setBounds(pair, lower[pair], upper[pair]);
}

export function solve(cutoff: f64, lastWork: f64): i32 {
  applyChangedBounds();
  for (; steps < 1000 + MAX_STEPS_PER_PAIR * size; steps++) {
    if (work > lastWork) return PAUSED;
    // On a degenerate problem, repairing an old basis can cost far more than building a new one.
    if (!isCold && work - startedAt > coldWork + MAX_EXTRA_WARM_WORK) restart();
    if (isStale()) refactorise();
    if (dualInfeasible.size > 0) {
      const driven = dualInfeasible.removeAt(dualInfeasible.size - 1);
      if (removeDualInfeasibility(driven)) continue;
      refactorise();
      if (isGivenUp) return UNFINISHED;
      continue;
    }
    if (degenerateSteps > MAX_DEGENERATE_STEPS) perturbCosts();
    const pair = value > cutoff ? -1 : mostInfeasiblePair();
    if (pair >= 0) {
      if (!removePrimalInfeasibility(pair)) return isGivenUp ? UNFINISHED : end(INFEASIBLE);
    } else if (isPerturbed || !(variation <= MAX_RELATIVE_VARIATION * max(1, abs(value)))) {
      for (let each = 0; each < size; each++) perturbations[each] = 0;
      isPerturbed = false;
      refine();
    } else return end(value > cutoff ? ABOVE : MINIMUM);
  }
  return UNFINISHED;
}

function end(ending: i32): i32 {
  if (isCold) coldWork = ending === MINIMUM ? work - startedAt : max(coldWork, work - startedAt);
  isCold = false;
  startedAt = work;
  return ending;
}

/** Iterative refinement: removes the rounding errors that have accumulated in the basic values. */
export function refine(): void {
  recompute();
  if (!isFinite(value)) restart();
}

function recompute(): void {
  clearVector();
  for (let pair = 0; pair < size; pair++) {
    if (positionOf[size + pair] < 0) values[size + pair] = 0;
    if (cost[pair] !== 0) addToRow(pair, cost[pair]);
    if (values[pair] !== 0) addColumn(pair, values[pair]);
    if (values[size + pair] !== perturbations[pair]) addColumn(size + pair, values[size + pair] - perturbations[pair]);
  }
  solveVector();
  move(1);
  // By the KKT equations, twice the objective is c'x plus each primal times its dual.
  let twice: f64 = 0;
  for (let pair = 0; pair < size; pair++) {
    twice += values[pair] * (cost[pair] + perturbations[pair] + values[size + pair]);
    noteInfeasibility(positionOf[pair] >= 0 ? pair : size + pair);
  }
  setValue(twice / 2, 0);
  addWork(10 * size);
}

function refactorise(): void {
  if (factoriseBasis()) refine();
  else restart();
}

/** Moves all nonbasic primals into their new bounds at once. */
function applyChangedBounds(): void {
  let count = 0;
  let gain: f64 = 0;
  clearVector();
  while (changedBounds.size > 0) {
    const pair = changedBounds.removeAt(changedBounds.size - 1);
    if (positionOf[pair] >= 0) {
      primalInfeasible.add(pair);
      continue;
    }
    dualInfeasible.add(pair);
    const next = min(upper[pair], max(lower[pair], values[pair]));
    if (next === values[pair]) continue;
    moved[count] = pair;
    changes[count] = next - values[pair];
    values[pair] = next;
    addColumn(pair, changes[count]);
    gain += changes[count++] * values[size + pair];
  }
  if (count === 0) return;
  solveVector();
  move(1);
  for (let k = 0; k < count; k++) gain += changes[k] * values[size + moved[k]];
  addToValue(gain / 2);
}

/** Moves a nonbasic primal downhill until its reduced cost is zero or it meets a bound. */
function removeDualInfeasibility(pair: i32): bool {
  if (positionOf[pair] >= 0 || !isDualInfeasible(pair)) return true;
  return values[size + pair] < 0 ? drive(pair, pair, 1, highest[pair]) : drive(pair, pair, -1, lowest[pair]);
}

/** Raises the multiplier of a violated bound until it holds. Returns false if the dual is unbounded. */
function removePrimalInfeasibility(pair: i32): bool {
  const before = value;
  const sign: f64 = values[pair] < lower[pair] ? 1 : -1;
  const bounds = sign > 0 ? lower : upper;
  const isInside = drive(pair, size + pair, sign, bounds[pair]);
  degenerateSteps = value > before + 1e-12 ? 0 : degenerateSteps + 1;
  if (isInside || !(abs(bounds[pair] - nearest) <= MAX_BOUND_RELAXATION)) return isInside;
  bounds[pair] = nearest - sign * PRIMAL_TOLERANCE;
  updateArtificialBounds(pair);
  return true;
}

/** Devex pricing: the pair with the largest infeasibility relative to its weight, or −1. */
function mostInfeasiblePair(): i32 {
  let chosen = -1;
  let bestScore: f64 = 0;
  addWork(2 * primalInfeasible.size);
  for (let place = primalInfeasible.size - 1; place >= 0; place--) {
    const pair = primalInfeasible.members[place];
    const now = values[pair];
    const violation = now < lower[pair] ? lower[pair] - now : now - upper[pair];
    if (positionOf[pair] < 0 || violation <= PRIMAL_TOLERANCE + 1e-13 * abs(now)) primalInfeasible.removeAt(place);
    else if (violation * violation > bestScore * weights[pair]) {
      bestScore = (violation * violation) / weights[pair];
      chosen = pair;
    }
  }
  return chosen;
}

/** Perturbs the costs so that each dual near zero moves to its feasible side, by a different amount. */
function perturbCosts(): void {
  for (let pair = 0; pair < size; pair++) {
    if (positionOf[pair] >= 0 || abs(values[size + pair]) > PERTURBATION) continue;
    const side = <i32>(values[pair] === lower[pair]) - <i32>(values[pair] === upper[pair]);
    const spread = <f64>pair * Math.SQRT2;
    const shift = <f64>side * PERTURBATION * (1 + spread - floor(spread));
    perturbations[pair] += shift;
    values[size + pair] += shift;
    addToValue(shift * values[pair]);
  }
  addWork(4 * size);
  isPerturbed = true;
  degenerateSteps = 0;
}
