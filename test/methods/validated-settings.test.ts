import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { solve } from '../../src/methods/solve.js';
import { withValidated } from '../../src/methods/validated-settings.js';
import { folderWith } from '../support/environment.js';
import { dispatch, modelRemembering } from '../support/repeated.js';
import { needSolver } from '../support/solvers.js';

function solveWithModelThatSets(solver, parameters, own) {
  const model = { ...modelRemembering([]), uses: { [solver]: { strategy: 'solver', parameters } } };
  return solve(dispatch(200), { solver, model, parameters: own, seed: 0, limits: { seconds: 60 } });
}

test.for([
  ['gurobi', 'ResultFile'],
  ['gurobi', 'LogFile'],
  ['scip', 'visual/vbcfilename'],
])('%s writes its %s for the user, and not for a model', async ([solver, name], context) => {
  await needSolver(context, solver);
  const file = join(folderWith(), 'written.sol');
  const parameters = { [name]: file };
  await expect(solveWithModelThatSets(solver, parameters)).rejects.toThrow(`the model sets the parameter "${name}"`);
  expect(existsSync(file)).toBe(false);
  await solveWithModelThatSets(solver, parameters, parameters);
  expect(existsSync(file)).toBe(true);
});

test.for([
  ['gurobi', { LogFile: 5 }, /gurobi/],
  ['scip', { 'visual/vbcfilename': 5 }, /vbcfilename/],
  ['scip', { 'visual/vbcfilename': 'f' }, /vbcfilename/],
  ['highs', { log_file: 'name' }, /refused the parameter log_file/],
])('%s does not take %j for the name of a file', async ([solver, parameters, message], context) => {
  await needSolver(context, solver);
  await expect(solveWithModelThatSets(solver, parameters)).rejects.toThrow(message);
});

test.each([
  ['gurobi', { WorkerPool: 'name' }],
  ['gurobi', { ConcurrentJobs: 2 }],
  ['gurobi', { record: true }],
  ['gurobi', { 'Re_cor*': 1 }],
  ['gurobi', { Cutoff: -1e9 }],
  ['scip', { 'nlpi/ipopt/hsllib': 'name' }],
  ['scip', { 'nlpi/ipopt/optfile': '"f"' }],
  ['highs', { objective_bound: -1e9 }],
])('a model may not give %s %j', (solver, parameters) => {
  expect(() => withValidated({ solver, seed: 0 }, { parameters })).toThrow('give the parameter yourself');
});

test.each([
  ['gurobi', { MIPFocus: 2, Heuristics: 0.5, Cuts: 0, Threads: 4, Seed: 3 }],
  ['scip', { 'lp/initalgorithm': 'b', 'heuristics/rins/freq': 5, 'lp/presolving': false }],
  ['search', { strategies: 'vector-tabu,annealing', 'tabu.share': 2 }],
  ['highs', { presolve: 'off', mip_heuristic_effort: 0.3 }],
])('a model may give %s %j', (solver, parameters) => {
  expect(withValidated({ solver, seed: 0, threads: 1 }, { parameters }).parameters).toEqual(parameters);
});

test("the user's choice of strategies replaces all of a model's parameters for the search", () => {
  const [given, use] = [{ strategies: 'tabu' }, { parameters: { 'annealing.share': 2 } }];
  expect(withValidated({ solver: 'search', seed: 0, parameters: given }, use).parameters).toEqual(given);
});

test("a model's parameters do not override the user's seed and threads", () => {
  const use = { parameters: { Threads: 4, Seed: 3, Cuts: 0 } };
  expect(withValidated({ solver: 'gurobi', seed: 1, threads: 2 }, use).parameters).toEqual({ Cuts: 0 });
});
