import { Budget, type Limits } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { distinct, type Samples } from '../../learning/samples.js';
import type { Solution } from '../../problem/incumbents.js';
import { integerBitsIn, withBits } from '../../problem/integers/bits.js';
import type { Problem } from '../../problem/problem.js';
import { solveWithFixings, type Solver } from '../../solvers/solver.js';
import { rankByIntegrality, shareOf } from '../common/ranking.js';
import type { Relaxation } from '../common/relaxation.js';

export interface CollectionSettings {
  readonly solver: Solver;
  /** K */
  readonly subproblems: number;
  /** p₁ */
  readonly candidateRatio: number;
  /** p₂ */
  readonly fixRatio: number;
  /** For each subproblem; T_s. */
  readonly limits: Limits;
  readonly seed: number;
  readonly threads?: number;
}

/** Algorithm 1 of the paper, from its second line on. Integers are fixed bit by bit. */
export async function randomizedRelaxSearch(
  instance: Problem,
  { point }: Relaxation,
  { solver, subproblems, candidateRatio, fixRatio, limits, seed, threads }: CollectionSettings,
): Promise<Samples> {
  const { problem } = withBits(instance);
  if (!point) return { problem, positives: [], negatives: [], infeasibleSubproblems: subproblems };
  const ranking = rankByIntegrality(problem, point);
  const candidates = ranking.slice(0, shareOf(ranking, candidateRatio));
  const best: Solution[] = [];
  const worst: Solution[] = [];
  for (let k = 0; k < subproblems; k++) {
    const random = new Random('subproblem', seed, k);
    const fixings = new Map(random.shuffled(candidates).slice(0, shareOf(ranking, fixRatio)));
    const request = { budget: new Budget(limits), seed: random.seed(), threads };
    const { incumbents, worst: poorest } = await solveWithFixings(solver, problem, fixings, request);
    if (!poorest) continue;
    best.push(incumbents[incumbents.length - 1]);
    worst.push(poorest);
  }
  const positives = distinct(problem, best);
  const worstPositive = Math.max(...positives.map(({ objective }) => objective));
  const negatives = distinct(problem, worst).filter(({ objective }) => objective > worstPositive);
  const infeasibleSubproblems = subproblems - best.length;
  return { problem, integers: integerBitsIn(problem), relaxed: point, positives, negatives, infeasibleSubproblems };
}
