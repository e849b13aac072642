import { METHODS } from '../../src/methods/registry.js';

export async function solveBy(method, problem, settings, request) {
  const { solve } = await METHODS[method].load();
  return solve(problem, settings, request);
}
