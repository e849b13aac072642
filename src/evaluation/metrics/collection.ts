import { meanOf } from '../../base/mean.js';
import { sharedBinaries, type Samples } from '../../learning/samples.js';
import { binariesOf, inSense } from '../../problem/problem.js';
import type { CollectionStatistics } from './evaluation.js';

export function collectionStatistics(samples: Samples): CollectionStatistics {
  const { problem, positives, negatives, infeasibleSubproblems } = samples;
  const counts = {
    positives: positives.length,
    negatives: negatives.length,
    infeasible_subproblems: infeasibleSubproblems,
  };
  if (positives.length === 0) return counts;
  return {
    ...counts,
    mean_objective: inSense(problem.sense, meanOf(positives.map(({ objective }) => objective))),
    frac_u:
      meanOf(positives.map((positive) => sharedBinaries(samples, positive).length)) / (binariesOf(problem).length || 1),
  };
}
