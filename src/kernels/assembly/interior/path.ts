// Mehrotra's predictor and corrector. The matrix is [H A'; A 0] without its diagonal.
// Pair k is a variable or, after the variables, a row.

import { addWork, Floats, Ints, listOf } from '../memory';
import { factorise, solve } from './numeric';
import { diagonal, matrix, size, vector } from './symbolic';

/** A bound further off than this is left out, as it would only spoil the start. */
const FARTHEST_BOUND: f64 = 1e8;
/** Prices that have grown to this mean that the rows cannot be met. */
const DIVERGED: f64 = 1e12;

/** Added to the diagonal, so that any order of pivots will do (Vanderbei 1995). It grows when rounding spoils a pivot. */
const LEAST_REGULARISATION: f64 = 1e-11;
const MOST_REGULARISATION: f64 = 1e-6;
const REGULARISATION_GROWTH: f64 = 10;
/** A step goes this share of the way to the nearest bound. */
const STEP_SHARE: f64 = 0.995;
/** What a warm start adds to each slack, and to each multiplier as a share of a typical cost. */
const WARM_SLACK: f64 = 0.03;
const WARM_MULTIPLIER: f64 = 0.1;
/** A dual error counts as growing only once it is so many times the primal one. */
const LAGGING: f64 = 1e4;
/** The inverse of the penalty on an equation at the start. */
const SOFT_EQUATION: f64 = 1e-6;

/** The largest violation of a row or a bound. */
export let primalError: f64 = 0;

let variables: i32 = 0;
let cost = changetype<Floats>(0);
let curvature = changetype<Floats>(0);
let lower = changetype<Floats>(0);
let upper = changetype<Floats>(0);
/** The variables and then the rows' prices negated, which is what the matrix multiplies. */
let unknowns = changetype<Floats>(0);
/** The variables and then the rows' values. */
let primals = changetype<Floats>(0);
let primalSteps = changetype<Floats>(0);
/** By pair: the residuals of its stationarity condition, and of a row's equation. */
let dualResiduals = changetype<Floats>(0);
let rowResiduals = changetype<Floats>(0);
/** By pair: the barrier's Hessian, Σ multiplier / slack, and for a row its inverse. */
let barrier = changetype<Floats>(0);
let rightSide = changetype<Floats>(0);

/** Each finite bound says sign · (primal − bound) = slack ≥ 0, and has a multiplier. */
let sides: i32 = 0;
let pairOf = changetype<Ints>(0);
let signs = changetype<Floats>(0);
let slacks = changetype<Floats>(0);
let inverseSlacks = changetype<Floats>(0);
let multipliers = changetype<Floats>(0);
let sideResiduals = changetype<Floats>(0);
let slackSteps = changetype<Floats>(0);
let multiplierSteps = changetype<Floats>(0);
/** What each slack times its multiplier is to become. */
let targets = changetype<Floats>(0);
let firstSide = changetype<Ints>(0);
let gap: f64 = 0;
let dualError: f64 = 0;
let hasDualErrorGrown = false;
let regularisation: f64 = 0;
let primalLength: f64 = 0;
let dualLength: f64 = 0;

/** The terms weight · y²/z. Each has two entries of the matrix, (y, z) and (z, y), and the unknown ratio y/z. */
let perspectives: i32 = 0;
let entryPairs = changetype<Ints>(0);
let weights = changetype<Floats>(0);
let ratios = changetype<Floats>(0);
let ratioResiduals = changetype<Floats>(0);

export function createPath(variableCount: i32, perspectiveCount: i32): void {
  variables = variableCount;
  perspectives = perspectiveCount;
  cost = listOf<f64>(size);
  curvature = listOf<f64>(size);
  lower = listOf<f64>(size);
  upper = listOf<f64>(size);
  unknowns = listOf<f64>(size);
  primals = listOf<f64>(size);
  primalSteps = listOf<f64>(size);
  dualResiduals = listOf<f64>(size);
  rowResiduals = listOf<f64>(size);
  barrier = listOf<f64>(size);
  rightSide = listOf<f64>(size);
  firstSide = listOf<i32>(size);
  pairOf = listOf<i32>(2 * size);
  signs = listOf<f64>(2 * size);
  slacks = listOf<f64>(2 * size);
  inverseSlacks = listOf<f64>(2 * size);
  multipliers = listOf<f64>(2 * size);
  sideResiduals = listOf<f64>(2 * size);
  slackSteps = listOf<f64>(2 * size);
  multiplierSteps = listOf<f64>(2 * size);
  targets = listOf<f64>(2 * size);
  entryPairs = listOf<i32>(2 * perspectives);
  weights = listOf<f64>(perspectives);
  ratios = listOf<f64>(perspectives);
  ratioResiduals = listOf<f64>(perspectives);
}

/** In the order of `ARRAYS` in interior-kernel.ts. */
export function pathAddresses(): Ints {
  const list = listOf<i32>(8);
  list[0] = changetype<i32>(cost);
  list[1] = changetype<i32>(curvature);
  list[2] = changetype<i32>(lower);
  list[3] = changetype<i32>(upper);
  list[4] = changetype<i32>(entryPairs);
  list[5] = changetype<i32>(weights);
  list[6] = changetype<i32>(unknowns);
  list[7] = changetype<i32>(ratios);
  return list;
}

function addSide(pair: i32, sign: f64): void {
  pairOf[sides] = pair;
  signs[sides++] = sign;
}

function distanceAt(side: i32): f64 {
  const pair = pairOf[side];
  return signs[side] > 0 ? primals[pair] - lower[pair] : min(upper[pair], FARTHEST_BOUND) - primals[pair];
}

export function begin(): void {
  sides = 0;
  regularisation = LEAST_REGULARISATION;
  dualError = Infinity;
  for (let pair = 0; pair < size; pair++) {
    const margin = min(1, (upper[pair] - lower[pair]) / 2);
    primals[pair] = min(upper[pair] - margin, max(lower[pair] + margin, 0));
    unknowns[pair] = pair < variables ? primals[pair] : 0;
    firstSide[pair] = sides;
    if (lower[pair] === upper[pair]) continue;
    if (lower[pair] > -FARTHEST_BOUND) addSide(pair, 1);
    // A row without a bound still needs one here, or it would be read as an equation.
    if (upper[pair] < FARTHEST_BOUND || (pair >= variables && sides === firstSide[pair])) addSide(pair, -1);
  }
  ratios.fill(0, perspectives);
  projectOnRows();
  let shift: f64 = 1;
  for (let side = 0; side < sides; side++) shift = max(shift, -distanceAt(side));
  const level = typicalCost();
  for (let side = 0; side < sides; side++) {
    slacks[side] = max(shift, distanceAt(side));
    multipliers[side] = level * sqrt(shift / slacks[side]);
  }
}

/** After the costs have changed: starts a little inside the last point, which saves about half of the steps. */
export function resume(): void {
  regularisation = LEAST_REGULARISATION;
  dualError = Infinity;
  const level = typicalCost();
  for (let side = 0; side < sides; side++) {
    slacks[side] += WARM_SLACK;
    multipliers[side] += (WARM_MULTIPLIER * level) / sqrt(max(1, slacks[side]));
  }
}

function typicalCost(): f64 {
  let sum: f64 = 0;
  for (let pair = 0; pair < variables; pair++) sum += abs(cost[pair]);
  return max(1, sum / <f64>variables);
}

/** Moves to the nearest point that meets the rows' equations, whatever the bounds say. */
function projectOnRows(): void {
  multiply();
  for (let pair = 0; pair < size; pair++) {
    const ofRow = lower[pair] === upper[pair] ? -SOFT_EQUATION : -1;
    diagonal[pair] = pair < variables ? 1 + curvature[pair] : ofRow;
    vector[pair] = -rowResiduals[pair];
  }
  factorise(0);
  solve();
  for (let pair = 0; pair < size; pair++) {
    if (lower[pair] < upper[pair]) primals[pair] += vector[pair];
    if (pair < variables) unknowns[pair] = primals[pair];
  }
}

/** Sets the residuals as far as the matrix and the costs give them. */
function multiply(): void {
  const start = matrix.start;
  const index = matrix.index;
  const value = matrix.value;
  for (let at = 0; at < 2 * perspectives; at++) value[entryPairs[at]] = 0;
  for (let pair = 0; pair < size; pair++) {
    let sum = curvature[pair] * unknowns[pair];
    for (let entry = start[pair], end = start[pair + 1]; entry < end; entry++)
      sum += value[entry] * unknowns[index[entry]];
    if (pair < variables) dualResiduals[pair] = sum + cost[pair];
    else {
      dualResiduals[pair] = lower[pair] === upper[pair] ? 0 : -unknowns[pair];
      rowResiduals[pair] = sum - primals[pair];
    }
  }
}

/** Computes the residuals, and returns the largest relative error. */
export function measure(): f64 {
  multiply();
  barrier.fill(0, size);
  let objectiveSize: f64 = 1;
  let missed: f64 = 0;
  for (let pair = 0; pair < variables; pair++)
    objectiveSize += abs(unknowns[pair] * (cost[pair] + (curvature[pair] * unknowns[pair]) / 2));
  for (let pair = variables; pair < size; pair++) missed = larger(missed, abs(rowResiduals[pair]));
  gap = 0;
  let steepest: f64 = 1;
  for (let side = 0; side < sides; side++) {
    const pair = pairOf[side];
    inverseSlacks[side] = 1 / slacks[side];
    sideResiduals[side] = distanceAt(side) - slacks[side];
    dualResiduals[pair] -= signs[side] * multipliers[side];
    barrier[pair] += multipliers[side] * inverseSlacks[side];
    gap += multipliers[side] * slacks[side];
    steepest = larger(steepest, multipliers[side]);
    missed = larger(missed, -sideResiduals[side] - slacks[side]);
  }
  let loss = gap;
  for (let term = 0; term < perspectives; term++) {
    const y = switchedIn(term);
    const z = switchIn(term);
    const slope = weights[term] * ratios[term];
    ratioResiduals[term] = primals[y] - ratios[term] * primals[z];
    dualResiduals[y] += 2 * slope;
    dualResiduals[z] -= slope * ratios[term];
    objectiveSize += abs(slope * primals[y]);
    loss += weights[term] * ratioResiduals[term] * ratioResiduals[term] * inverseSlacks[firstSide[z]];
  }
  let unbalanced: f64 = 0;
  for (let pair = 0; pair < size; pair++) unbalanced = larger(unbalanced, abs(dualResiduals[pair]));
  addWork(2 * <f64>matrix.start[size] + 10 * <f64>(size + sides + perspectives));
  primalError = missed;
  hasDualErrorGrown = unbalanced > dualError && unbalanced > LAGGING * missed;
  dualError = unbalanced;
  return steepest < DIVERGED ? max(max(missed, unbalanced / steepest), loss / objectiveSize) : Infinity;
}

function switchedIn(term: i32): i32 {
  return matrix.index[entryPairs[2 * term + 1]];
}

function switchIn(term: i32): i32 {
  return matrix.index[entryPairs[2 * term]];
}

function larger(one: f64, other: f64): f64 {
  return other > one ? other : one;
}

/** One step from the point that was last measured. */
export function advance(): void {
  factoriseNewton();
  targets.fill(0, sides);
  findStep();
  let gapAfter: f64 = 0;
  for (let side = 0; side < sides; side++)
    gapAfter +=
      (slacks[side] + primalLength * slackSteps[side]) * (multipliers[side] + dualLength * multiplierSteps[side]);
  const share = gapAfter / gap;
  const centre = (share * share * share * gap) / <f64>sides;
  for (let side = 0; side < sides; side++) targets[side] = centre - slackSteps[side] * multiplierSteps[side];
  findStep();
  move(STEP_SHARE * primalLength, STEP_SHARE * dualLength);
}

function factoriseNewton(): void {
  for (let pair = 0; pair < variables; pair++) diagonal[pair] = curvature[pair] + barrier[pair];
  for (let pair = variables; pair < size; pair++) {
    barrier[pair] = barrier[pair] > 0 ? 1 / barrier[pair] : 0;
    diagonal[pair] = -barrier[pair];
  }
  for (let term = 0; term < perspectives; term++) {
    const y = switchedIn(term);
    const z = switchIn(term);
    const ratio = ratios[term];
    const stiffness = 2 * weights[term] * inverseSlacks[firstSide[z]];
    diagonal[y] += stiffness;
    diagonal[z] += stiffness * ratio * ratio;
    matrix.value[entryPairs[2 * term]] = -stiffness * ratio;
    matrix.value[entryPairs[2 * term + 1]] = -stiffness * ratio;
    dualResiduals[y] += stiffness * ratioResiduals[term];
    dualResiduals[z] -= stiffness * ratioResiduals[term] * ratio;
  }
  regularise(regularisation);
  while (factorise(0) > 0 && regularisation < MOST_REGULARISATION) {
    regularise((REGULARISATION_GROWTH - 1) * regularisation);
    regularisation *= REGULARISATION_GROWTH;
  }
}

function regularise(amount: f64): void {
  for (let pair = 0; pair < size; pair++) diagonal[pair] += pair < variables ? amount : -amount;
}

/** Newton's step towards the targets, and the shares of it that keep slacks and multipliers from falling below zero. */
function findStep(): void {
  for (let pair = 0; pair < size; pair++) rightSide[pair] = -dualResiduals[pair];
  for (let side = 0; side < sides; side++) {
    const pull = (targets[side] - multipliers[side] * sideResiduals[side]) * inverseSlacks[side] - multipliers[side];
    rightSide[pairOf[side]] += signs[side] * pull;
  }
  for (let pair = 0; pair < variables; pair++) vector[pair] = rightSide[pair];
  for (let pair = variables; pair < size; pair++) vector[pair] = rightSide[pair] * barrier[pair] - rowResiduals[pair];
  solve();
  for (let pair = 0; pair < variables; pair++) primalSteps[pair] = vector[pair];
  for (let pair = variables; pair < size; pair++) primalSteps[pair] = (rightSide[pair] + vector[pair]) * barrier[pair];
  let primal: f64 = 1;
  let dual: f64 = 1;
  for (let side = 0; side < sides; side++) {
    const step = signs[side] * primalSteps[pairOf[side]] + sideResiduals[side];
    const multiplier = multipliers[side];
    const multiplierStep = (targets[side] - multiplier * step) * inverseSlacks[side] - multiplier;
    slackSteps[side] = step;
    multiplierSteps[side] = multiplierStep;
    if (slacks[side] + primal * step < 0) primal = -slacks[side] / step;
    if (multiplier + dual * multiplierStep < 0) dual = -multiplier / multiplierStep;
  }
  // Steps of two lengths are quicker, but under squares they can spoil the dual equations.
  primalLength = hasDualErrorGrown ? min(primal, dual) : primal;
  dualLength = hasDualErrorGrown ? primalLength : dual;
  addWork(8 * <f64>(size + sides));
}

function move(primal: f64, dual: f64): void {
  for (let term = 0; term < perspectives; term++) {
    const y = switchedIn(term);
    const z = switchIn(term);
    const change = primalSteps[y] - ratios[term] * primalSteps[z] + ratioResiduals[term];
    ratios[term] += dual * change * inverseSlacks[firstSide[z]];
  }
  for (let pair = 0; pair < size; pair++) {
    primals[pair] += primal * primalSteps[pair];
    unknowns[pair] += (pair < variables ? primal : dual) * vector[pair];
  }
  for (let side = 0; side < sides; side++) {
    slacks[side] += primal * slackSteps[side];
    multipliers[side] += dual * multiplierSteps[side];
  }
}
