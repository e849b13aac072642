import { Entries } from '../../../problem/algebra/entries.js';
import { chained, couple, fieldAt, sizeOf, type Reduction, type SpinGraph } from './graph.js';
import { MIN_ELIMINATED_SHARE } from './tuning.js';

const KEPT = -1;
const GONE = -2;

/**
 * Takes out the spins whose best value can be written as couplings of their neighbours: those with at most three, and
 * those with one coupling that outweighs the rest. The smaller graph has the same minima.
 */
export function eliminated(graph: SpinGraph): Reduction {
  let reduction: Reduction = { graph, lift: (spins) => spins, project: (spins) => spins };
  for (let round = oneRound(graph); round; round = oneRound(round.graph)) reduction = chained(reduction, round);
  return reduction;
}

/** Eliminates an independent set of spins. Gives nothing if that would be too small. */
function oneRound(graph: SpinGraph): Reduction | undefined {
  const { start, index, value } = graph;
  const size = sizeOf(graph);
  const placeOf = new Int32Array(size);
  const gone: number[] = [];
  for (let spin = 0; spin < size; spin++) {
    if (placeOf[spin] === KEPT || (start[spin + 1] - start[spin] > 3 && dominantOf(graph, spin) < 0)) continue;
    placeOf[spin] = GONE;
    gone.push(spin);
    for (let entry = start[spin]; entry < start[spin + 1]; entry++) placeOf[index[entry]] = KEPT;
  }
  if (gone.length <= MIN_ELIMINATED_SHARE * size) return undefined;

  const kept = new Int32Array(size - gone.length);
  for (let spin = 0, place = 0; spin < size; spin++) {
    if (placeOf[spin] === GONE) continue;
    kept[place] = spin;
    placeOf[spin] = place++;
  }
  const couplings = new Entries(index.length);
  for (let place = 0; place < kept.length; place++) {
    for (let entry = start[kept[place]]; entry < start[kept[place] + 1]; entry++)
      if (placeOf[index[entry]] !== GONE) couplings.add(place, placeOf[index[entry]], value[entry]);
  }
  const join = (one: number, other: number, weight: number): void =>
    couple(couplings, placeOf[index[one]], placeOf[index[other]], weight);
  for (const spin of gone) replace(graph, spin, join);

  return {
    graph: couplings.merge(kept.length, kept.length),
    lift(fewer) {
      const spins = new Int8Array(size);
      for (let place = 0; place < kept.length; place++) spins[kept[place]] = fewer[place];
      for (const spin of gone) spins[spin] = fieldAt(graph, spins, spin) > 0 ? -1 : 1;
      return spins;
    },
    project(spins) {
      const fewer = new Int8Array(kept.length);
      for (let place = 0; place < kept.length; place++) fewer[place] = spins[kept[place]];
      return fewer;
    },
  };
}

/** At its best a spin adds −|field|. That is written as couplings of its neighbours, which `join` names by their entries. */
function replace(graph: SpinGraph, spin: number, join: (one: number, other: number, weight: number) => void): void {
  const { start, value } = graph;
  const first = start[spin];
  const dominant = dominantOf(graph, spin);
  if (dominant >= 0) {
    for (let entry = first; entry < start[spin + 1]; entry++)
      if (entry !== dominant) join(dominant, entry, -Math.sign(value[dominant]) * value[entry]);
    return;
  }
  // A star of three becomes a triangle.
  for (let corner = 0; corner < start[spin + 1] - first; corner++) {
    const one = first + ((corner + 1) % 3);
    const other = first + ((corner + 2) % 3);
    const excess = Math.abs(value[one]) + Math.abs(value[other]) - Math.abs(value[first + corner]);
    join(one, other, (-Math.sign(value[one] * value[other]) * excess) / 2);
  }
}

/** The entry of a coupling that weighs as much as all of the spin's others, or −1. */
function dominantOf({ start, value }: SpinGraph, spin: number): number {
  let heaviest = -1;
  let most = 0;
  let sum = 0;
  for (let entry = start[spin]; entry < start[spin + 1]; entry++) {
    const weight = Math.abs(value[entry]);
    sum += weight;
    if (weight <= most) continue;
    most = weight;
    heaviest = entry;
  }
  return 2 * most >= sum ? heaviest : -1;
}
