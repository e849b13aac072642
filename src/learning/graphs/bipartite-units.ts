import { rowCount, type Problem } from '../../problem/problem.js';

/** What the bipartite graph measures a problem in. Unlike the solvers' units, they stay the same as a problem grows. */
export interface BipartiteUnits {
  /** The size of a typical continuous variable. */
  readonly continuous: number;
  /** That size, or the variable's range if it is narrower; 1 for a binary. */
  readonly variables: Float64Array;
  readonly binaryCost: number;
  readonly continuousCost: number;
}

/** Running costs count as at most so many times the binaries' own, which they would otherwise hide. */
const LARGEST_COST_RATIO = 4;

export function bipartiteUnitsOf(problem: Problem): BipartiteUnits {
  const { isBinary, linear, diagonal, lower, upper } = problem;
  const continuous = typicalSide(problem) || typicalRange(problem) || 1;
  const variables = new Float64Array(isBinary.length);
  const totals = { binaries: 0, ofBinaries: 0, costly: 0, ofContinuous: 0, ofRoots: 0 };
  for (let k = 0; k < variables.length; k++) {
    variables[k] = isBinary[k] ? 1 : Math.min(continuous, upper[k] - lower[k]) || continuous;
    const cost = (Math.abs(linear[k]) + Math.abs(diagonal[k]) * variables[k]) * variables[k];
    totals.binaries += isBinary[k];
    if (isBinary[k]) totals.ofBinaries += cost;
    else if (cost > 0) {
      totals.costly++;
      totals.ofContinuous += cost;
      totals.ofRoots += Math.sqrt(Math.sqrt(cost));
    }
  }
  // Fixed charges trade off against running costs, so they are measured in the geometric mean of the two.
  const total =
    totals.ofBinaries * Math.sqrt(Math.min(LARGEST_COST_RATIO, totals.ofContinuous / totals.ofBinaries) || 1);
  // A mean of roots is not taken over by a few penalties.
  const continuousCost = (totals.ofRoots / totals.costly) ** 4 || 1;
  return { continuous, variables, binaryCost: total / totals.binaries || 1, continuousCost };
}

/** The mean of what a row's side leaves for each of its variables. A side beside a binary may be a big M, so it comes second. */
function typicalSide(problem: Problem): number {
  const { start, index, value, lower, upper } = problem.rows;
  const [plain, mixed] = [0, 1].map(() => ({ sum: 0, count: 0 }));
  for (let row = 0; row < rowCount(problem); row++) {
    const side = Math.abs((upper[row] < Infinity ? upper : lower)[row]);
    if (side === 0 || side === Infinity) continue;
    let total = plain;
    let coefficients = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      if (problem.isBinary[index[entry]]) total = mixed;
      else coefficients += Math.abs(value[entry]);
    }
    if (coefficients === 0) continue;
    total.sum += side / coefficients;
    total.count++;
  }
  return plain.sum / plain.count || mixed.sum / mixed.count;
}

function typicalRange({ isBinary, lower, upper }: Problem): number {
  const ranges = upper.map((high, k) => high - lower[k]).filter((range, k) => !isBinary[k] && range < Infinity);
  return ranges.reduce((sum, range) => sum + range, 0) / ranges.length;
}
