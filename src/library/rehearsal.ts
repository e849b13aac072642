import { Random } from '../base/random.js';
import { commitment } from '../families/commitment.js';
import { obstacles } from '../families/obstacles.js';
import { remember } from '../learning/memory/remember.js';
import type { Model } from '../learning/model.js';
import type { Samples } from '../learning/samples.js';
import { solve } from '../methods/solve.js';
import { loadHighs } from '../solvers/highs/runtime.js';
import { SHAPE, warmUpSearch } from './warm-up.js';

const MIXED = { instances: 4, variables: 600, recalls: 15 };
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
    if (model) await warmUpModel(model, solved);
  }
}

/** A solve runs its start-up code once, so V8 optimises it only after many. Each stops at its first solution. */
async function warmUpModel(model: Model, solved: readonly Samples[]): Promise<void> {
  const dataset = solved.map((samples) => (): Samples => samples);
  const settings = { ...SEARCH, model: { ...model, memories: remember(dataset, Infinity) } };
  for (let round = 0; round < MIXED.recalls; round++) {
    for (const { problem: known } of solved) {
      // Every other round has dates in its names, as those are matched by other code.
      const problem =
        round % 2 ? { ...known, variableNames: known.variableNames.map((name) => `${name}_${round}`) } : known;
      const cancellation = new Int32Array(1);
      const onIncumbent = (): unknown => cancellation.fill(1);
      await solve(structuredClone(problem), { ...settings, strategy: 'recall', cancellation, onIncumbent });
    }
  }
  const strategy = model.architecture.graph === 'bipartite' ? 'hints' : 'stepwise';
  if (solved.length > 0) await solve(solved[0].problem, { ...settings, strategy });
}
