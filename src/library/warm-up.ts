import { Random } from '../base/random.js';
import { cbqp } from '../families/cbqp.js';
import { commitment } from '../families/commitment.js';
import { cqkp } from '../families/cqkp.js';
import { obstacles } from '../families/obstacles.js';
import { qmkp } from '../families/qmkp.js';
import { remember } from '../learning/memory/remember.js';
import type { Model } from '../learning/model.js';
import type { Samples } from '../learning/samples.js';
import { solve } from '../methods/solve.js';
import { loadHighs } from '../solvers/highs/runtime.js';

const SHAPE = { variables: 250, density: 0.5, knapsacks: 2, seed: 0, split: 'warm-up', index: 0 };
const ROUNDS = 6;
const MOVES = 3000;
const MIXED = { instances: 6, moves: 3000, rehearsals: 4, bytes: 1e6 };

/** V8 compiles code only once it has run for a while, so a thread that waits for its problem searches made-up ones. */
export async function warmUpSearch(isWanted: () => boolean): Promise<void> {
  for (const family of [cqkp, cbqp, qmkp]) {
    if (!isWanted()) return;
    const problem = await family.draw(SHAPE, new Random('warm-up'));
    for (let seed = 0; seed < ROUNDS && isWanted(); seed++)
      await solve(problem, { solver: 'search', seed, limits: { iterations: MOVES } });
  }
}

/** The same for mixed problems too, and for a model's strategies. It also starts HiGHS. */
export async function warmUpAll(model?: Model): Promise<void> {
  await loadHighs();
  await warmUpSearch(() => true);
  for (const family of [commitment, obstacles]) {
    const settings = { solver: 'search', seed: 0, limits: { iterations: MIXED.moves } } as const;
    const solved: Samples[] = [];
    for (let index = 0; index < MIXED.instances; index++) {
      const problem = await family.draw({ ...SHAPE, index }, new Random('warm-up', index));
      const { incumbents } = await solve(problem, settings);
      solved.push({ problem, positives: incumbents.slice(-1), negatives: [], infeasibleSubproblems: 0 });
    }
    if (!model) continue;
    const dataset = solved.filter(({ positives }) => positives.length > 0).map((samples) => () => samples);
    const standIn = { ...model, memories: remember(dataset, MIXED.bytes) };
    const briefly = { ...settings, limits: { iterations: 1 }, model: standIn };
    for (let round = 0; round < MIXED.rehearsals; round++)
      for (const { problem } of solved) await solve(problem, { ...briefly, strategy: 'recall' });
    await solve(solved[0].problem, { ...briefly, strategy: 'hints' });
  }
}
