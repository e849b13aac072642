import { Entries } from '../../../problem/algebra/entries.js';
import { variableCount, type Problem, type SparseMatrix } from '../../../problem/problem.js';

/** Minimise Σ weight · sᵢ · sⱼ over spins of −1 or 1. Each spin has a line with its couplings, so every pair stands twice. */
export type SpinGraph = SparseMatrix;
export type Spins = Int8Array;

/** A smaller graph that stands for another, with the maps between their points. */
export interface Reduction {
  readonly graph: SpinGraph;
  readonly lift: (spins: Spins) => Spins;
  readonly project: (spins: Spins) => Spins;
}

/** A field below this share of a spin's couplings is only rounding. */
const NO_FIELD = 1e-12;

export function sizeOf(graph: SpinGraph): number {
  return graph.start.length - 1;
}

export function couple(couplings: Entries, one: number, other: number, weight: number): void {
  couplings.add(one, other, weight);
  couplings.add(other, one, weight);
}

/** The objective as spins, but for a constant and a factor. A last spin carries the fields: a variable is 1 if it agrees with that. */
export function spinGraphOf(problem: Problem): SpinGraph {
  const { first, second, coefficient } = problem.terms;
  const n = variableCount(problem);
  const fields = problem.linear.map((cost, variable) => 2 * (cost + problem.diagonal[variable]));
  const sizes = new Float64Array(n);
  const couplings = new Entries();
  for (let term = 0; term < first.length; term++) {
    couple(couplings, first[term], second[term], coefficient[term]);
    fields[first[term]] += coefficient[term];
    fields[second[term]] += coefficient[term];
    sizes[first[term]] += Math.abs(coefficient[term]);
    sizes[second[term]] += Math.abs(coefficient[term]);
  }
  fields.forEach((field, variable) => {
    if (Math.abs(field) > NO_FIELD * sizes[variable]) couple(couplings, variable, n, field);
  });
  return couplings.merge(n + 1, n + 1);
}

export function spinsOf(x: Float64Array): Spins {
  const spins = new Int8Array(x.length + 1).fill(1);
  for (let variable = 0; variable < x.length; variable++) if (x[variable] === 0) spins[variable] = -1;
  return spins;
}

export function pointOf(spins: Spins): Float64Array {
  const x = new Float64Array(spins.length - 1);
  for (let variable = 0; variable < x.length; variable++) if (spins[variable] === spins[x.length]) x[variable] = 1;
  return x;
}

export function fieldAt({ start, index, value }: SpinGraph, spins: Spins, spin: number): number {
  let field = 0;
  for (let entry = start[spin], end = start[spin + 1]; entry < end; entry++)
    field += value[entry] * spins[index[entry]];
  return field;
}

export function energyOf(graph: SpinGraph, spins: Spins): number {
  let twice = 0;
  for (let spin = 0; spin < spins.length; spin++) twice += spins[spin] * fieldAt(graph, spins, spin);
  return twice / 2;
}

/** `second` reduces the graph of `first`. */
export function chained(first: Reduction, second: Reduction): Reduction {
  return {
    graph: second.graph,
    lift: (spins) => first.lift(second.lift(spins)),
    project: (spins) => second.project(first.project(spins)),
  };
}
