import { sumOf } from '../base/mean.js';
import type { Random } from '../base/random.js';
import { ProblemBuilder } from '../problem/builder.js';
import type { Point } from '../wind/area.js';
import { seedWithSize, type Family } from './family.js';
import { distanceBetween, drawPlaces } from './places.js';

interface Arc {
  readonly tail: number;
  readonly head: number;
}

/** What each node takes of a commodity. Its source has the negated sum. */
type Demands = readonly number[];

/** A node is linked both ways to so many of its nearest, and to the next on a ring that keeps the network connected. */
const NEAREST = 4;
const ARCS_PER_NODE = 6.8;
const SINKS = 4;
const DEMANDS = { least: 5, most: 19 };
const CAPACITY = 80;
/** An arc's fixed charge, and the cost of the square of its load. A unit of flow costs the arc's length. */
const COSTS = { base: 5, perLength: 60, square: 0.01 };

/**
 * Fixed-charge network design with congestion: commodities flow from a source to four sinks each, over arcs that must be
 * built. Nodes and commodities both grow with the root of `variables`; 14,000 give 147 and 12.
 */
export const networkDesign: Family = {
  seedOf: seedWithSize('network-design'),
  draw({ variables }, random) {
    const count = Math.max(1, Math.round(Math.sqrt(variables) / 10));
    const places = drawPlaces(Math.max(SINKS + 1, Math.round(variables / ARCS_PER_NODE / (count + 2))), random);
    const arcs = arcsAmong(places);
    const commodities = Array.from({ length: count }, () => drawDemands(places.length, random));
    const builder = new ProblemBuilder();
    const balances = commodities.map((demands, k) =>
      demands.map((side, node) => builder.addRow({ name: `balance_${k + 1}_${node + 1}`, lower: side, upper: side })),
    );
    const neededLoads = loadsOfARouting(arcs, commodities);
    arcs.forEach(({ tail, head }, arc) => {
      const nameOf = (stem: string): string => `${stem}_${tail + 1}_${head + 1}`;
      const length = distanceBetween(places[tail], places[head]);
      const isBuilt = builder.addBinary(nameOf('built'));
      const load = builder.addContinuous(nameOf('load'), 0, Infinity);
      builder.addLinear(isBuilt, COSTS.base + COSTS.perLength * length);
      builder.addProduct(load, load, COSTS.square);
      builder.addRow({ name: nameOf('capacity'), lower: -Infinity, upper: 0 }, [
        [load, 1],
        [isBuilt, -Math.max(CAPACITY, neededLoads[arc])],
      ]);
      const total = builder.addRow({ name: nameOf('total'), lower: 0, upper: 0 }, [[load, -1]]);
      balances.forEach((ofNodes, k) => {
        const flow = builder.addContinuous(nameOf(`flow_${k + 1}`), 0, Infinity);
        builder.addLinear(flow, length);
        builder.addCoefficient(total, flow, 1);
        builder.addCoefficient(ofNodes[head], flow, 1);
        builder.addCoefficient(ofNodes[tail], flow, -1);
      });
    });
    return builder.build();
  },
};

function arcsAmong(places: readonly Point[]): Arc[] {
  const heads = places.map(() => new Set<number>());
  places.forEach((place, tail) => {
    const distances = places.map((other) => distanceBetween(place, other));
    const nearest = [...places.keys()].sort((a, b) => distances[a] - distances[b]).slice(1, 1 + NEAREST);
    for (const head of [...nearest, (tail + 1) % places.length]) {
      heads[tail].add(head);
      heads[head].add(tail);
    }
  });
  return heads.flatMap((ofTail, tail) => Array.from(ofTail, (head) => ({ tail, head })));
}

function drawDemands(nodes: number, random: Random): Demands {
  const demands = new Array<number>(nodes).fill(0);
  const [source, ...others] = random.shuffled(demands.keys());
  for (const sink of others.slice(0, SINKS)) demands[sink] = random.between(DEMANDS.least, DEMANDS.most);
  demands[source] = -sumOf(demands);
  return demands;
}

/** Each commodity takes the paths of fewest arcs. An arc's capacity is raised to its load, so that there is a solution. */
function loadsOfARouting(arcs: readonly Arc[], commodities: readonly Demands[]): Float64Array {
  const loads = new Float64Array(arcs.length);
  const arcsFrom = commodities[0].map((): number[] => []);
  arcs.forEach(({ tail }, arc) => arcsFrom[tail].push(arc));
  for (const demands of commodities) {
    const source = demands.findIndex((demand) => demand < 0);
    const arrivals = new Map([[source, -1]]);
    for (const node of arrivals.keys())
      for (const arc of arcsFrom[node]) if (!arrivals.has(arcs[arc].head)) arrivals.set(arcs[arc].head, arc);
    demands.forEach((demand, sink) => {
      for (let arc = arrivals.get(sink) as number; arc >= 0; arc = arrivals.get(arcs[arc].tail) as number)
        loads[arc] += demand;
    });
  }
  return loads;
}
