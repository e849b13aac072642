import { expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { loadPredictor } from '../../src/learning/predictor.js';
import { logFor, solveInto } from '../../src/methods/common/log.js';
import { solverOf } from '../../src/solvers/solver.js';
import { solveBy } from '../support/methods.js';
import { modelRemembering } from '../support/repeated.js';

const problem = parseLp('min\n 10 y + b\nst\n y + 2 b >= 3\nbounds\n y <= 5\nbin\n b\nend', 'a.lp');
const request = (start) => ({ budget: new Budget({ iterations: 50 }), seed: 0, start });

/** As an external solver does, it first misses the row within the tolerance, and is then corrected by the audit. */
function inexactAt(y, b) {
  return solverOf(async (_, __, log) => {
    log.offer(Float64Array.of(y - 5e-7, b));
    log.correct(Float64Array.of(y, b));
    return { proof: 'optimal' };
  });
}

test.each(['hints', 'repair'])('%s drops an incumbent that its solver withdraws', async (method) => {
  const settings = { solver: inexactAt(1, 1), predictor: await loadPredictor(modelRemembering([])), fixRatio: 0 };
  const { status, incumbents } = await solveBy(method, problem, settings, request());
  expect([status, incumbents.at(-1).objective]).toEqual(['optimal', 11]);
});

test('a withdrawal leaves a better incumbent from elsewhere alone', async () => {
  const log = logFor(problem, request(Float64Array.of(1, 1)));
  await solveInto(log, (asked) => inexactAt(3, 0).solve(problem, asked), request());
  expect(log.best.objective).toBe(11);
});
