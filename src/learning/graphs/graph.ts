import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { linesOfEntries } from '../../problem/sparse.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';
import type { Architecture } from '../architecture.js';
import { expectationOf } from './expectation.js';
import { expectedColumns, priorOf } from './expected-features.js';
import { featuresOf, tableOf } from './features.js';
import type { Graph } from './graph-types.js';
import { meanFieldParts } from './mean-field-graph.js';

/** Without `relaxed`, the features that the relaxation gives are 0. */
export function graphOf(problem: Problem, architecture: Architecture, relaxed?: RelaxedPoint): Graph {
  const common = {
    variableCount: variableCount(problem),
    rowCount: rowCount(problem),
    prior: architecture.expectedFeatures ? priorOf(expectationOf(problem)) : undefined,
  };
  if (architecture.graph === 'mean-field') {
    const expectation = expectationOf(problem);
    const columns = [problem.isBinary, ...expectedColumns(problem, expectation)];
    return {
      ...common,
      variableFeatures: tableOf(columns, common.variableCount),
      ...meanFieldParts(problem, expectation),
    };
  }
  const features = featuresOf(problem, architecture, relaxed);
  return {
    ...common,
    variableFeatures: features.variables,
    rowFeatures: features.rows,
    terms: { features: features.terms, from: problem.terms.first, to: problem.terms.second },
    entries: { features: features.entries, from: problem.rows.index, to: linesOfEntries(problem.rows) },
  };
}
