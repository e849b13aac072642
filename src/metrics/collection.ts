import { sharedBinaries, type Samples } from '../heuristics/samples.js';
import { binariesOf, inSense } from '../problem/problem.js';
import type { CollectionStatistics } from './evaluation.js';

export function collectionStatistics(samples: Samples): CollectionStatistics {
  const { problem, positives, negatives, infeasibleSubproblems } = samples;
  const counts = {
    positives: positives.length,
    negatives: negatives.length,
    infeasible_subproblems: infeasibleSubproblems,
  };
  if (positives.length === 0) return counts;
  const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  return {
    ...counts,
    mean_objective: inSense(problem.sense, mean(positives.map(({ objective }) => objective))),
    frac_u:
      mean(positives.map((positive) => sharedBinaries(samples, positive).length)) / (binariesOf(problem).length || 1),
  };
}
