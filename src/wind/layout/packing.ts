import { Random } from '../../base/random.js';
import { allows, boxAround, distance, edgesOf, outlineOf, sizeOf, SLACK, surfaceOf } from '../area.js';
import type { Area, Point, Shape } from '../area.js';

const TURNS = 6;
const SHIFTS = 3;
const SHRINK = 0.95;
const MAX_LATTICE_POINTS = 2_000_000;

export function isClear(point: Point, others: readonly Point[], spacing: number): boolean {
  const least = (spacing - SLACK) * (spacing - SLACK);
  for (const { x, y } of others)
    if ((x - point.x) * (x - point.x) + (y - point.y) * (y - point.y) < least) return false;
  return true;
}

/** No more turbines than this can fit. */
export function mostThatCouldFit({ parcels }: Area, spacing: number): number {
  return parcels.reduce((sum, { outline }) => sum + mostWithin(outline, spacing), 0);
}

/** An upper bound, from Oler's inequality on a convex shape around the boundary. */
function mostWithin(boundary: Shape, spacing: number): number {
  const { surface, perimeter } = sizeOf(boundary);
  const { low, high } = boxAround(boundary);
  const width = high.x - low.x;
  const height = high.y - low.y;
  const inBox = (2 * width * height) / (Math.sqrt(3) * spacing ** 2) + (width + height) / spacing + 1;
  const inDiscs = (surface + (perimeter * spacing) / 2) / ((Math.PI * spacing ** 2) / 4) + 1;
  const inCircle =
    'radius' in boundary ? (2 * surface) / (Math.sqrt(3) * spacing ** 2) + perimeter / (2 * spacing) + 1 : Infinity;
  return Math.floor(Math.min(inBox, inDiscs, inCircle) + 1e-9);
}

/** `count` turbines that keep the spacing, or as many as any of some square and triangular lattices has room for. */
export function pack(area: Area, count: number, spacing: number, attempts = 2 * TURNS * SHIFTS ** 2): Point[] {
  // A roomy area needs no lattice as fine as the spacing.
  const step = Math.max(spacing, Math.sqrt(surfaceOf(area.parcels) / (50 * count)));
  const outline = edgePoints(area, step);
  let best: Point[] = [];
  for (let attempt = 0; attempt < attempts && best.length < count; attempt++) {
    const turn = Math.floor(attempt / (2 * SHIFTS ** 2));
    const shift = Math.floor(attempt / 2) % SHIFTS ** 2;
    const offset = { x: (shift % SHIFTS) / SHIFTS, y: Math.floor(shift / SHIFTS) / SHIFTS };
    const isTriangular = attempt % 2 === 1;
    const inner = lattice(area, step, isTriangular, (turn * Math.PI) / (2 * (TURNS - 1)), offset);
    for (const candidates of [inner.concat(outline), outline.concat(inner)]) {
      const chosen: Point[] = [];
      for (const point of candidates) if (chosen.length < count && isClear(point, chosen, spacing)) chosen.push(point);
      if (chosen.length > best.length) best = chosen;
    }
  }
  return best;
}

/**
 * A lattice over the whole area, which a packing at the least spacing does not fill. It is jittered, as straight rows
 * lose more energy, and need far finer directions to be evaluated.
 */
export function spreadOut(area: Area, count: number, spacing: number, seed: number): Point[] | undefined {
  const random = new Random('spread', seed);
  for (let step = Math.sqrt(surfaceOf(area.parcels) / count); step > spacing; step *= SHRINK) {
    const layout = pack(area, count, step, 1);
    if (layout.length < count) continue;
    const shift = (): number => ((step - spacing) * (random.next() - 0.5)) / Math.SQRT2;
    return layout.map((point) => {
      const moved = { x: point.x + shift(), y: point.y + shift() };
      return allows(area, moved) ? moved : point;
    });
  }
  return undefined;
}

/** About `wanted` sites on a square grid and along the edges, where good layouts put many turbines. */
export function candidateSites(area: Area, wanted: number, spacing: number): Point[] {
  const surface = surfaceOf(area.parcels);
  const perimeter = area.parcels.reduce((sum, { outline }) => sum + sizeOf(outline).perimeter, 0);
  // A grid much finer than the spacing would add rows by the hundred thousand, and little else.
  const step = Math.max(Math.sqrt(surface / wanted), (2 * perimeter) / wanted, spacing / 4);
  const outline = edgePoints(area, step);
  const grid = lattice(area, step);
  return outline.concat(grid.filter((point) => isClear(point, outline, step / 2)));
}

function edgePoints(area: Area, step: number): Point[] {
  return [...area.parcels, ...area.exclusions]
    .flatMap(edgesOf)
    .flatMap((shape) => outlineOf(shape, step))
    .filter((point) => allows(area, point));
}

/** Each parcel has a lattice of its own, as they may lie far apart. `offset` is in steps. */
function lattice(area: Area, step: number, isTriangular = false, angle = 0, offset = { x: 0, y: 0 }): Point[] {
  const rowStep = isTriangular ? Math.sqrt(3) / 2 : 1;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  const points: Point[] = [];
  for (const parcel of area.parcels) {
    const own = { parcels: [parcel], exclusions: area.exclusions };
    const { low, high } = boxAround(parcel.outline);
    const reach = Math.ceil(Math.min(distance(low, high) / (step * rowStep), Math.sqrt(MAX_LATTICE_POINTS) / 2));
    for (let row = -reach; row <= reach; row++) {
      for (let column = -reach; column <= reach; column++) {
        const along = step * (column + offset.x + (isTriangular ? (row & 1) / 2 : 0));
        const across = step * rowStep * (row + offset.y);
        const x = low.x + along * cos - across * sin;
        const y = low.y + along * sin + across * cos;
        const isInBox = x >= low.x - SLACK && x <= high.x + SLACK && y >= low.y - SLACK && y <= high.y + SLACK;
        if (isInBox && allows(own, { x, y })) points.push({ x, y });
      }
    }
  }
  return points;
}
