import { InputError } from '../base/input-error.js';
import { obstacleToBits, withBits } from '../problem/integers/bits.js';
import { binariesOf, type Problem } from '../problem/problem.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';
import { weightedBrierScore } from './brier.js';
import { graphOf } from './graphs/graph.js';
import { subjectOf } from './memory/matching.js';
import type { Memory } from './memory/memory.js';
import { recognise } from './memory/neighbours.js';
import { votesOn } from './memory/votes.js';
import type { Model } from './model.js';
import type { BackendChoice } from './network/backend-names.js';
import { areGpusHidden, hasGpuBinding } from './network/binding.js';
import { logitsInKernels } from './network/kernel-network.js';
import type { Samples } from './samples.js';
import { diveWithNetwork, logitsOfNetwork, type NetworkDive } from './steps/network-dive.js';

type TrainedNetwork = Pick<Model, 'architecture' | 'weights' | 'memories'>;

export interface Predictor {
  readonly needsRelaxation: boolean;
  /** Whether its features tell how far a dive has come. */
  readonly suitsSteps: boolean;
  readonly memories: readonly Memory[];
  /** Whether a memory matches at least half of these variables. */
  remembers(problem: Problem): boolean;
  /** Nothing unless the network reads votes and the problem is of a remembered structure. */
  votesOn(problem: Problem): Float64Array | undefined;
  /** One for each variable or bit. A subproblem is of no remembered structure, so it needs its part of the votes. */
  logits(problem: Problem, relaxed?: RelaxedPoint, votes?: Float64Array): Float32Array;
  /** Given if the network dives. The problem has no integers. */
  readonly dive?: (problem: Problem, dive: NetworkDive) => Float64Array;
}

export async function loadPredictor(model: TrainedNetwork, backend: BackendChoice = 'auto'): Promise<Predictor> {
  const { architecture, weights, memories = [] } = model;
  const votesIfRead = (problem: Problem): Float64Array | undefined =>
    architecture.voteFeatures ? votesOn(memories, subjectOf(problem)) : undefined;
  const logitsOf = await loadNetwork(model, backend);
  return {
    needsRelaxation: architecture.relaxationFeatures,
    suitsSteps: Boolean(architecture.expectedFeatures),
    memories,
    remembers: (problem) =>
      memories.length > 0 && !obstacleToBits(problem) && recognise(memories, subjectOf(problem)) !== undefined,
    votesOn: votesIfRead,
    logits(given, relaxed, votes = votesIfRead(given)) {
      const { problem } = withBits(given);
      return problem.isBinary.includes(1) ? logitsOf(problem, relaxed, votes) : new Float32Array(problem.linear.length);
    },
    ...(architecture.graph === 'bipartite' && {
      dive: (problem, dive) => diveWithNetwork({ architecture, weights }, problem, dive),
    }),
  };
}

/** TensorFlow.js takes a second to load and slows what runs just after, so a network that can do without it does. */
async function loadNetwork(
  { architecture, weights }: TrainedNetwork,
  backend: BackendChoice,
): Promise<Predictor['logits']> {
  if (architecture.graph === 'bipartite') return (problem) => logitsOfNetwork({ architecture, weights }, problem);
  const isSimd = backend === 'simd' || (backend === 'auto' && (!hasGpuBinding() || areGpusHidden()));
  if (isSimd && architecture.graph !== 'tripartite')
    return (problem, ...rest) => logitsInKernels(architecture, weights, graphOf(problem, architecture, ...rest));
  const { useBackend } = await import('./network/backends.js');
  const { Network } = await import('./network/network.js');
  const network = new Network(architecture, (await useBackend(backend)).ops);
  return (problem, ...rest) => network.logits(weights, graphOf(problem, architecture, ...rest));
}

/** The mean over the instances that have a positive. */
export function brierScore(predictor: Predictor, validation: readonly (() => Samples)[], energyScale: number): number {
  const scores = validation.flatMap((fetch) => {
    const { problem, relaxed, positives } = fetch();
    return positives.length > 0
      ? [weightedBrierScore(predictor.logits(problem, relaxed), binariesOf(problem), positives, energyScale)]
      : [];
  });
  if (scores.length === 0) throw new InputError('no validation instance has a solution to score against');
  return scores.reduce((sum, score) => sum + score, 0) / scores.length;
}
