import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { linesOfEntries } from '../../problem/sparse.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';
import type { Architecture } from '../architecture.js';
import { featuresOf } from './features.js';

/** Variables, rows and quadratic terms, as in Figure 1 (B). */
export interface Graph {
  readonly variableCount: number;
  readonly rowCount: number;
  readonly variableFeatures: Float32Array;
  readonly rowFeatures: Float32Array;
  /** In the tripartite graph a term is a node between its two variables; in the direct one, an edge with a weight. */
  readonly terms: Links;
  /** From a variable to a row in which it has a coefficient. */
  readonly entries: Links;
}

export interface Links {
  readonly features: Float32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** Without `relaxed`, the features that the relaxation gives are 0. */
export function graphOf(problem: Problem, architecture: Architecture, relaxed?: RelaxedPoint): Graph {
  const features = featuresOf(problem, architecture, relaxed);
  return {
    variableCount: variableCount(problem),
    rowCount: rowCount(problem),
    variableFeatures: features.variables,
    rowFeatures: features.rows,
    terms: { features: features.terms, from: problem.terms.first, to: problem.terms.second },
    entries: { features: features.entries, from: problem.rows.index, to: linesOfEntries(problem.rows) },
  };
}

export function reversed({ features, from, to }: Links): Links {
  return { features, from: to, to: from };
}
