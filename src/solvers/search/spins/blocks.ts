import { Entries } from '../../../problem/algebra/entries.js';
import { sizeOf, type Reduction, type SpinGraph, type Spins } from './graph.js';

/**
 * One spin for each block: connected spins whose relative signs are the same in all of the parents, of which
 * there are at most 32. Every parent is then a point of the smaller graph (Houdayer and Martin's renormalisation).
 * A coupling connects only if it weighs `leastShare` of the heaviest at one of its ends.
 */
export function contracted(graph: SpinGraph, parents: readonly Spins[], leastShare: number): Reduction {
  const { start, index, value } = graph;
  const size = sizeOf(graph);
  const [base] = parents;
  const pattern = new Int32Array(size);
  parents.forEach((parent, bit) => {
    for (let spin = 0; spin < size; spin++) if (parent[spin] !== base[spin]) pattern[spin] |= 1 << bit;
  });
  const least = new Float64Array(size);
  for (let spin = 0; leastShare > 0 && spin < size; spin++) {
    for (let entry = start[spin]; entry < start[spin + 1]; entry++)
      least[spin] = Math.max(least[spin], leastShare * Math.abs(value[entry]));
  }

  const blockOf = new Int32Array(size).fill(-1);
  const seeds: number[] = [];
  const stack = new Int32Array(size);
  for (let seed = 0; seed < size; seed++) {
    if (blockOf[seed] >= 0) continue;
    blockOf[seed] = seeds.length;
    stack[0] = seed;
    for (let height = 1; height > 0;) {
      const spin = stack[--height];
      for (let entry = start[spin]; entry < start[spin + 1]; entry++) {
        const other = index[entry];
        if (blockOf[other] >= 0 || pattern[other] !== pattern[seed]) continue;
        if (Math.abs(value[entry]) < Math.min(least[spin], least[other])) continue;
        blockOf[other] = seeds.length;
        stack[height++] = other;
      }
    }
    seeds.push(seed);
  }

  const couplings = new Entries(index.length);
  for (let spin = 0; spin < size; spin++) {
    for (let entry = start[spin]; entry < start[spin + 1]; entry++) {
      const other = index[entry];
      if (blockOf[spin] !== blockOf[other])
        couplings.add(blockOf[spin], blockOf[other], value[entry] * base[spin] * base[other]);
    }
  }
  return {
    graph: couplings.merge(seeds.length, seeds.length),
    lift(blocks) {
      const spins = new Int8Array(size);
      for (let spin = 0; spin < size; spin++) spins[spin] = base[spin] * blocks[blockOf[spin]];
      return spins;
    },
    project(spins) {
      const blocks = new Int8Array(seeds.length);
      for (let block = 0; block < seeds.length; block++) blocks[block] = spins[seeds[block]] * base[seeds[block]];
      return blocks;
    },
  };
}
