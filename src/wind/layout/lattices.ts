import type { Random } from '../../base/random.js';
import { boxAround, boxAroundAll, centreOf, distance, nearestAllowed, SLACK, surfaceOf, type Point } from '../area.js';
import type { Candidate, Progress, Rules } from './annealing.js';
import { isClear } from './packing.js';
import type { WakeField } from './wake-field.js';

/** Rows of turbines. Lengths are in sides of the square that each turbine would have to itself. */
interface Lattice {
  /** The direction of the rows, in radians. */
  readonly angle: number;
  /** The logarithms of the step along a row, and of the surface of a cell. */
  readonly step: number;
  readonly cell: number;
  /** In steps: how far each row is shifted from the last, and the lattice from the centre. */
  readonly shear: number;
  readonly along: number;
  readonly across: number;
}

const NUDGE_SCALES: Lattice = { angle: 1, step: 1, cell: 1, shear: 1, along: 5, across: 5 };
const DRAWS_PER_CLIMB = 100;
const STEPS_PER_CLIMB = 200;
/** A place further outside than this many sides is not pulled onto the edge. */
const FURTHEST_PULL = 0.6;
const MOST_PLACES = 200_000;

/**
 * The best regular layouts that it finds, best first. Where the wind keeps to a few directions, a lattice can let all
 * wakes pass between its turbines, and moves of single turbines hardly ever find that.
 */
export function searchLattices(
  field: WakeField,
  rules: Rules,
  count: number,
  random: Random,
  progress: Progress,
): Candidate[] {
  const valued = (lattice: Lattice): Candidate & { lattice: Lattice } => {
    const layout = layoutOf(lattice, rules, count);
    if (layout) field.reset(layout);
    else field.trials += count;
    return { lattice, layout: layout ?? [], power: layout ? field.power : -Infinity };
  };
  const peaks: Candidate[] = [];
  while (progress() < 1) {
    let best = valued(drawLattice(random));
    for (let k = 0; k < DRAWS_PER_CLIMB + STEPS_PER_CLIMB && progress() < 1; k++) {
      const next = valued(k < DRAWS_PER_CLIMB ? drawLattice(random) : nudged(best.lattice, random));
      if (next.power > best.power) best = next;
    }
    if (best.layout.length > 0) peaks.push(best);
  }
  return peaks.sort((a, b) => b.power - a.power);
}

function drawLattice(random: Random): Lattice {
  const cell = 0.5 * random.next();
  // Any lattice has a shortest step, and no step is shorter than the triangular one's for the same cell.
  const step = cell / 2 + 0.07 - 0.7 * random.next() ** 2;
  const angle = Math.PI * random.next();
  return { angle, step, cell, shear: random.next(), along: random.next(), across: random.next() };
}

function nudged(lattice: Lattice, random: Random): Lattice {
  const size = 0.1 * 0.03 ** random.next();
  const moved = { ...lattice };
  for (const [name, scale] of Object.entries(NUDGE_SCALES) as [keyof Lattice, number][])
    if (random.next() >= 0.5) moved[name] += scale * size * random.normal();
  return moved;
}

/** The lattice's places in the area, and then the nearest ones outside it, pulled onto the edge. */
function layoutOf(lattice: Lattice, { area, spacing }: Rules, count: number): Point[] | undefined {
  const side = Math.sqrt(surfaceOf(area.parcels) / count);
  if (side * Math.exp(lattice.step) < spacing) return undefined;
  const origin = centreOf(boxAroundAll(area.parcels));
  const places = area.parcels.flatMap(({ outline }) => placesAround(boxAround(outline), lattice, origin, side));
  const pulled = places
    .flatMap((place) => {
      const point = nearestAllowed(area, place);
      return point ? { point, pull: distance(place, point) } : [];
    })
    .filter(({ pull }) => pull < FURTHEST_PULL * side)
    .sort((a, b) => a.pull - b.pull);
  const layout: Point[] = [];
  for (const { point } of pulled) {
    if (isClear(point, layout, spacing + 2 * SLACK)) layout.push(point);
    if (layout.length === count) return layout;
  }
  return undefined;
}

function placesAround(box: { low: Point; high: Point }, lattice: Lattice, origin: Point, side: number): Point[] {
  const step = side * Math.exp(lattice.step);
  const rowStep = side * Math.exp(lattice.cell - lattice.step);
  const cos = Math.cos(lattice.angle);
  const sin = Math.sin(lattice.angle);
  const centre = centreOf(box);
  const margin = FURTHEST_PULL * side;
  const reach = distance(box.low, centre) + margin;
  if ((4 * reach * reach) / (step * rowStep) > MOST_PLACES) return [];
  const middleAlong = (centre.x - origin.x) * cos + (centre.y - origin.y) * sin;
  const middleAcross = (centre.y - origin.y) * cos - (centre.x - origin.x) * sin;
  const places: Point[] = [];
  for (let row = Math.ceil((middleAcross - reach) / rowStep - lattice.across); ; row++) {
    const across = rowStep * (row + lattice.across);
    if (across > middleAcross + reach) return places;
    const shift = lattice.along + lattice.shear * row;
    const first = step * (Math.ceil((middleAlong - reach) / step - shift) + shift);
    for (let along = first; along <= middleAlong + reach; along += step) {
      const x = origin.x + along * cos - across * sin;
      const y = origin.y + along * sin + across * cos;
      if (x > box.low.x - margin && x < box.high.x + margin && y > box.low.y - margin && y < box.high.y + margin)
        places.push({ x, y });
    }
  }
}
