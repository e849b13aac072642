import type { Random } from '../../base/random.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import { overSameVariables, type Reformulation } from '../../problem/reformulation.js';
import { remainderAfter } from '../../problem/remainder.js';
import { bipartiteGraphOf } from '../graphs/bipartite-graph.js';
import { BipartiteRun, type BipartiteNetwork } from '../network/bipartite.js';
import { addScaled, zerosLike, type Weights } from '../network/weights.js';
import { probabilityOf } from '../probability.js';
import type { Samples } from '../samples.js';
import { drawPositive } from '../solution-weights.js';
import { shareToFix, splitByScore } from '../steps/decimation.js';

// A bipartite network learns by teacher forcing: it dives, and what it picks is fixed to the values of a solution.

/** The steps of a dive go round this range from batch to batch. Within a batch they are equal, so no thread waits long. */
const STEPS = { fewest: 3, kinds: 8 };
/** Blurs the network's order. A strict one would give away that the surest variables left are the ones it is wrong on. */
const NOISE = 1.5;
/** The share of the dives that fix in a random order, as a dive around an incumbent begins. */
const RANDOM_SHARE = 0.5;
/** A loss is a sum over the free binaries, so the last steps would hardly count. At 1 all steps would count alike. */
const SMALL_PART_BOOST = 0.5;
/** The share of the dives on a thinned instance, and the largest share of its zeros that is taken out. */
const THINNING = { chance: 0.3, mostShare: 0.7 };
const STEPS_TO_SCORE = 4;

/** The cross-entropy of a dive's steps. Each step is differentiated alone, with the state that it starts from held fixed. */
export function diveGradient(
  network: BipartiteNetwork,
  samples: Samples,
  { energyScale, batch, random }: { energyScale: number; batch: number; random: Random },
): { loss: number; gradients: Weights } {
  const drawn = drawPositive(samples.positives, energyScale, random).x;
  const { problem, project } = thinned(samples.problem, drawn, random);
  const x = project(drawn);
  const graph = bipartiteGraphOf(problem);
  const binaries = binariesOf(problem);
  const isRandom = random.next() < RANDOM_SHARE;
  const steps = STEPS.fewest + (batch % STEPS.kinds);
  const total = { loss: 0, gradients: zerosLike(network.weights) };
  let fixed: number[] = [];
  let state: Float32Array | undefined;
  for (let left = steps, free = binaries; free.length > 0; left--) {
    const run = new BipartiteRun(network, graph, { isRecorded: true, state });
    run.fix(fixed, x);
    const logits = run.step();
    const weight = (binaries.length / free.length) ** SMALL_PART_BOOST / steps;
    const slopes = new Float32Array(logits.length);
    for (const variable of free) {
      const chance = probabilityOf(logits[variable]);
      slopes[variable] = weight * (chance - x[variable]);
      total.loss -= weight * Math.log(Math.max(x[variable] ? chance : 1 - chance, Number.EPSILON));
    }
    state = run.stateValues();
    addScaled(total.gradients, run.backward(slopes), 1);
    const order = isRandom ? new Float32Array(logits.length) : logits;
    const { picked, rest } = splitByScore(free, order, shareToFix(left), NOISE, random);
    fixed = fixed.concat(picked);
    free = rest;
  }
  return total;
}

/**
 * Takes out some binaries that are 0 in the solution, with what they switch off. The solution stays as good, while the
 * instance's proportions change, as they do with its size. So the network cannot take them for granted.
 */
function thinned(problem: Problem, x: Float64Array, random: Random): Reformulation {
  const share = random.next() < THINNING.chance ? THINNING.mostShare * random.next() : 0;
  const zeros = binariesOf(problem).filter((variable) => x[variable] === 0 && random.next() < share);
  const rest = zeros.length > 0 ? remainderAfter(problem, new Map(zeros.map((variable) => [variable, 0]))) : undefined;
  return rest ?? overSameVariables(problem);
}

/** The Brier score of the best solution, summed over the steps of a dive whose order is random, and so the same in every epoch. */
export function diveBrierScore(network: BipartiteNetwork, { problem, positives }: Samples, random: Random): number {
  const run = new BipartiteRun(network, bipartiteGraphOf(problem));
  const [{ x }] = positives;
  const order = random.shuffled(binariesOf(problem));
  let score = 0;
  for (let left = STEPS_TO_SCORE; left > 0; left--) {
    const logits = run.step();
    for (const variable of order) score += (probabilityOf(logits[variable]) - x[variable]) ** 2;
    run.fix(order.splice(0, order.length / left), x);
  }
  return score;
}
