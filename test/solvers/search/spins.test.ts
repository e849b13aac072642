import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { SpinKernel } from '../../../src/kernels/spin-kernel.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { inSense } from '../../../src/problem/problem.js';
import { SpinAnnealer } from '../../../src/solvers/search/spins/annealer.js';
import { contracted } from '../../../src/solvers/search/spins/blocks.js';
import { eliminated } from '../../../src/solvers/search/spins/elimination.js';
import { energyOf, pointOf, sizeOf, spinGraphOf, spinsOf } from '../../../src/solvers/search/spins/graph.js';
import { allPoints, bruteForce, denseModel, problemOf, valueAt } from '../../support/problems.js';
import { alone, contextOf, range } from '../../support/search.js';
import { solve } from '../../support/solvers.js';

/** Without rows, of any density, and at times a cut, which has no fields. */
const models = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 10 }), fc.boolean()).map(([seed, n, isCut]) => {
  const random = new Random(seed);
  const density = random.next();
  const dense = denseModel(seed, n, 0);
  const H = dense.H.map((line, i) => line.map((value, j) => (i !== j && random.next() < density ? value : 0)));
  const cut = range(n).map((i) => -range(n).reduce((sum, j) => sum + H[i][j] + H[j][i], 0) / 2);
  return { ...dense, H, c: isCut ? cut : dense.c };
});
const allSpins = (size) => [...allPoints(size)].map((x) => Int8Array.from(x, (value) => 2 * value - 1));
const lowest = (graph) => allSpins(sizeOf(graph)).reduce((a, b) => (energyOf(graph, b) < energyOf(graph, a) ? b : a));
const randomSpins = (size, random) => Int8Array.from(range(size), () => 2 * random.below(2) - 1);

test('the energy of the spins is the objective, but for a constant and a factor', () => {
  fc.assert(
    fc.property(models, (model) => {
      const graph = spinGraphOf(problemOf(model));
      const rests = [...allPoints(model.n)].map(
        (x) => inSense(model.sense, valueAt(model, x)) - energyOf(graph, spinsOf(x)) / 4,
      );
      expect(new Set(rests).size).toBe(1);
    }),
  );
});

test('elimination keeps the minimum', () => {
  fc.assert(
    fc.property(models, (model) => {
      const { graph, lift } = eliminated(spinGraphOf(problemOf(model)));
      expect(valueAt(model, pointOf(lift(lowest(graph))))).toBe(bruteForce(model));
    }),
    { numRuns: 300 },
  );
});

test('blocks hold every parent, and keep differences of energy', () => {
  fc.assert(
    fc.property(models, fc.nat(), fc.constantFrom(0, 0.5), (model, seed, leastShare) => {
      const random = new Random(seed);
      const graph = spinGraphOf(problemOf(model));
      const parents = range(3).map(() => randomSpins(sizeOf(graph), random));
      const blocks = contracted(graph, parents, leastShare);
      for (const parent of parents) expect(blocks.lift(blocks.project(parent))).toEqual(parent);
      const points = range(8).map(() => randomSpins(sizeOf(blocks.graph), random));
      const rests = points.map((spins) => energyOf(graph, blocks.lift(spins)) - energyOf(blocks.graph, spins));
      expect(new Set(rests).size).toBe(1);
    }),
  );
});

test('a merge is no worse than any parent', () => {
  fc.assert(
    fc.property(models, fc.nat(), fc.integer({ min: 1, max: 8 }), (model, seed, count) => {
      const random = new Random(seed);
      const graph = spinGraphOf(problemOf(model));
      const parents = range(count).map(() => randomSpins(sizeOf(graph), random));
      const merged = new SpinAnnealer(graph, random, new Budget({})).merge(graph, parents, 1);
      expect(energyOf(graph, merged)).toBeLessThanOrEqual(Math.min(...parents.map((spins) => energyOf(graph, spins))));
    }),
  );
});

test("the kernel's replicas have Boltzmann's mean energy", () => {
  const graph = spinGraphOf(problemOf(denseModel(3, 7, 0)));
  const temperature = 40;
  const energies = allSpins(8).map((spins) => energyOf(graph, spins));
  const sumOver = (value) => energies.reduce((sum, energy) => sum + value(energy) * Math.exp(-energy / temperature), 0);
  const kernel = new SpinKernel(graph, new Random(0));
  kernel.load(graph);
  const drawn = range(2000).flatMap(() => {
    kernel.sweep(10, temperature);
    return kernel.replicas().map((spins) => energyOf(graph, spins));
  });
  const mean = drawn.reduce((a, b) => a + b) / drawn.length;
  expect(mean / (sumOver((energy) => energy) / sumOver(() => 1))).toBeCloseTo(1, 1.5);
});

test.each(['spin-merging', 'spin-annealing'])('%s alone reaches the optimum that enumeration finds', async (name) => {
  await fc.assert(
    fc.asyncProperty(models, async (model) => {
      const { objective, claimed } = await alone(name, contextOf(problemOf(model)), 3, 10);
      expect([objective, inSense(model.sense, claimed)]).toEqual([bruteForce(model), bruteForce(model)]);
    }),
    { numRuns: 50 },
  );
});

test('the search finds the hidden ground state of a grid whose couplings span four magnitudes', async () => {
  const [random, builder, side] = [new Random('grid'), new ProblemBuilder(), 40];
  const hidden = range(side ** 2).map(() => random.below(2));
  hidden.forEach((_, site) => builder.addBinary(`s${site}`));
  // Each coupling costs its weight unless its ends stand as in the hidden state, so the optimum is 0.
  for (const site of hidden.keys()) {
    for (const other of [(site + side) % side ** 2, site - (site % side) + ((site + 1) % side)]) {
      const weight = Math.ceil(random.logUniform([1, 1e4]));
      const ofDiffering = hidden[site] === hidden[other] ? weight : -weight;
      builder.constant += Math.max(0, -ofDiffering);
      builder.addLinear(site, ofDiffering);
      builder.addLinear(other, ofDiffering);
      builder.addProduct(site, other, -2 * ofDiffering);
    }
  }
  expect((await solve('search', builder.build(), { iterations: 20_000 })).objective).toBe(0);
});
