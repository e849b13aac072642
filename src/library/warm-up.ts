import { Random } from '../base/random.js';
import { cbqp } from '../families/cbqp.js';
import { cqkp } from '../families/cqkp.js';
import { qmkp } from '../families/qmkp.js';
import { solve } from '../methods/solve.js';

export const SHAPE = { variables: 250, density: 0.5, knapsacks: 2, seed: 0, split: 'warm-up', index: 0 };
const ROUNDS = 6;
const MOVES = 3000;

/** V8 compiles code only once it has run for a while, so a thread that waits for its problem searches made-up ones. */
export async function warmUpSearch(isWanted: () => boolean): Promise<void> {
  for (const family of [cqkp, cbqp, qmkp]) {
    if (!isWanted()) return;
    const problem = await family.draw(SHAPE, new Random('warm-up'));
    for (let seed = 0; seed < ROUNDS && isWanted(); seed++)
      await solve(problem, { solver: 'search', seed, limits: { iterations: MOVES } });
  }
}
