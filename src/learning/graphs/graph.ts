import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { linesOfEntries } from '../../problem/algebra/sparse.js';
import type { RelaxedPoint } from '../../solvers/highs/linear-program.js';
import type { Architecture } from '../architecture.js';
import { expectationOf } from './expectation.js';
import { priorOf } from './expected-features.js';
import { featuresOf, sharedColumns, tableOf } from './features.js';
import type { Graph } from './graph-types.js';
import { meanFieldParts } from './mean-field-graph.js';
import { priorOfVotes } from './vote-features.js';

/** Without `relaxed` or `votes`, the features that they give are 0. */
export function graphOf(
  problem: Problem,
  architecture: Architecture,
  relaxed?: RelaxedPoint,
  votes?: Float64Array,
): Graph {
  const evenPrior = architecture.expectedFeatures ? priorOf(expectationOf(problem)) : undefined;
  const common = {
    variableCount: variableCount(problem),
    rowCount: rowCount(problem),
    prior: architecture.voteFeatures && votes ? priorOfVotes(problem, votes, evenPrior) : evenPrior,
  };
  if (architecture.graph === 'mean-field') {
    const columns = [problem.isBinary, ...sharedColumns(problem, architecture, votes)];
    return { ...common, variableFeatures: tableOf(columns, common.variableCount), ...meanFieldParts(problem) };
  }
  const features = featuresOf(problem, architecture, relaxed, votes);
  return {
    ...common,
    variableFeatures: features.variables,
    rowFeatures: features.rows,
    terms: { features: features.terms, from: problem.terms.first, to: problem.terms.second },
    entries: { features: features.entries, from: problem.rows.index, to: linesOfEntries(problem.rows) },
  };
}
