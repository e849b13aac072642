import { rowCount, variableCount, type Problem } from '../problem/problem.js';
import { linesOfEntries } from '../problem/sparse.js';
import { featuresOf } from './features.js';

/** The tripartite graph of Figure 1 (B): variables, rows and quadratic terms. */
export interface Graph {
  readonly variableCount: number;
  readonly rowCount: number;
  readonly variableFeatures: Float32Array;
  readonly rowFeatures: Float32Array;
  /** Each term is a node with an edge to each of its two variables. */
  readonly terms: Links;
  /** From a variable to a row in which it has a coefficient. */
  readonly entries: Links;
}

export interface Links {
  readonly features: Float32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

export function graphOf(problem: Problem): Graph {
  const features = featuresOf(problem);
  return {
    variableCount: variableCount(problem),
    rowCount: rowCount(problem),
    variableFeatures: features.variables,
    rowFeatures: features.rows,
    terms: { features: features.terms, from: problem.terms.first, to: problem.terms.second },
    entries: { features: features.entries, from: problem.rows.index, to: linesOfEntries(problem.rows) },
  };
}
