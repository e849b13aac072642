import { Random } from '../base/random.js';
import { commitment } from '../families/commitment.js';
import { obstacles } from '../families/obstacles.js';
import { remember } from '../learning/memory/remember.js';
import type { Model } from '../learning/model.js';
import type { Samples } from '../learning/samples.js';
import { solve } from '../methods/solve.js';
import type { Problem } from '../problem/problem.js';
import { loadHighs } from '../solvers/highs/runtime.js';
import { SHAPE, warmUpSearch } from './warm-up.js';

const MIXED = { instances: 4, variables: 600, rounds: 25, limits: { seconds: 0.05 } };
const SEARCH = { solver: 'search', seed: 0, limits: { seconds: 0.2 } } as const;

/** Warms the search up on binary and mixed problems, and then a model. It also starts HiGHS. */
export async function rehearse(model?: Model): Promise<void> {
  await loadHighs();
  await warmUpSearch(() => true);
  for (const family of [commitment, obstacles]) {
    const solved: Samples[] = [];
    for (let index = 0; index < MIXED.instances; index++) {
      // A copy is laid out as a problem that comes from another thread is, so the compiled code will fit those.
      const problem = structuredClone(
        await family.draw({ ...SHAPE, variables: MIXED.variables, index }, new Random('warm-up', index)),
      );
      const { incumbents } = await solve(problem, SEARCH);
      if (incumbents.length > 0)
        solved.push({ problem, positives: incumbents.slice(-1), negatives: [], infeasibleSubproblems: 0 });
    }
    const larger = await family.draw({ ...SHAPE, variables: MIXED.variables + 72 }, new Random('warm-up'));
    const known = solved.slice(0, 2).map(({ problem }) => problem);
    if (model) await warmUpModel(model, solved, [...known, ...[larger, ...known].map(changed)]);
  }
}

/** A solve runs its start-up code once, so V8 optimises it only after many. Most stop at their first solution. */
async function warmUpModel(model: Model, solved: readonly Samples[], later: readonly Problem[]): Promise<void> {
  const dataset = solved.map((samples) => (): Samples => samples);
  const settings = { ...SEARCH, model: { ...model, memories: remember(dataset, Infinity) } };
  const ofNetwork = model.architecture.graph === 'bipartite' ? 'hints' : 'stepwise';
  await solve(later[0], { ...settings, strategy: ofNetwork });
  for (let round = 0; round < MIXED.rounds; round++) {
    for (const problem of later) {
      const cancellation = new Int32Array(1);
      const onIncumbent = (): unknown => round > 0 && cancellation.fill(1);
      const strategy = round % 3 === 2 && ofNetwork === 'hints' ? ofNetwork : 'recall';
      await solve(structuredClone(problem), { ...settings, limits: MIXED.limits, strategy, cancellation, onIncumbent });
    }
  }
}

/** With a date in its names and a fixed variable, which are handled by other code. */
function changed(problem: Problem): Problem {
  const variableNames = problem.variableNames.map((name) => `${name}_2030`);
  const last = problem.isBinary.lastIndexOf(1);
  return { ...problem, variableNames, constant: 0.5, upper: problem.upper.with(last, 0) };
}
