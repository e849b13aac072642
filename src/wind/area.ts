/** Metres east and north. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Shape = { readonly centre: Point; readonly radius: number } | { readonly corners: readonly Point[] };

export interface Region {
  readonly name?: string;
  readonly outline: Shape;
  readonly holes: readonly Shape[];
}

/** Turbines may stand in any parcel, but in no exclusion. An edge itself is allowed, whatever it is the edge of. */
export interface Area {
  readonly parcels: readonly Region[];
  readonly exclusions: readonly Region[];
}

export interface Box {
  readonly low: Point;
  readonly high: Point;
}

/** For rounding errors, in metres. */
export const SLACK = 1e-7;
/** In metres: how far one parcel may reach into another. */
const OVERLAP_TOLERANCE = 5;
/** An overlap is looked for on a grid of this many points a side. */
const PROBES = 20;

export function allows(area: Area, point: Point): boolean {
  if (parcelAt(area, point) < 0) return false;
  return area.exclusions.every((region) => !covers(region, point) || isOnEdge(region, point));
}

/** The number of the first parcel that has the point, or −1. */
export function parcelAt({ parcels }: Area, point: Point): number {
  return parcels.findIndex((region) => covers(region, point) || isOnEdge(region, point));
}

/** The point itself, or else the nearest one on the edge that it has crossed, if that is allowed. */
export function nearestAllowed(area: Area, point: Point): Point | undefined {
  const { parcels, exclusions } = area;
  const isInside = parcels.some((region) => covers(region, point));
  const crossed = isInside ? exclusions.filter((region) => covers(region, point)) : parcels;
  if (crossed.length === 0) return point;
  const moved = nearestOnEdges(crossed, point);
  return exclusions.length === 0 || allows(area, moved) ? moved : undefined;
}

/** Tested at its corners and the midpoints of its sides: all must be inside or on the edge, and one strictly inside. */
export function liesWithin({ outline }: Region, outer: Region): boolean {
  const points =
    'radius' in outline
      ? outlineOf(outline, outline.radius / 2)
      : sidesOf(outline.corners).flatMap(([from, to]) => [from, between(from, to, 0.5)]);
  const offEdge = points.filter((point) => !isOnEdge(outer, point));
  return offEdge.length > 0 && offEdge.every((point) => covers(outer, point));
}

/** Whether they share more than an edge. A corner may stray a little over one, as drawn neighbours' do. */
export function overlap(one: Region, other: Region): boolean {
  const [a, b] = [one, other].map(({ outline }) => boxAround(outline));
  const low = { x: Math.max(a.low.x, b.low.x), y: Math.max(a.low.y, b.low.y) };
  const high = { x: Math.min(a.high.x, b.high.x), y: Math.min(a.high.y, b.high.y) };
  if (low.x >= high.x || low.y >= high.y) return false;
  const isDeepIn = (region: Region, point: Point): boolean =>
    covers(region, point) && distance(point, nearestOnEdges([region], point)) > OVERLAP_TOLERANCE;
  const probes = Array.from({ length: PROBES * PROBES }, (_, k) => ({
    x: low.x + (((k % PROBES) + 0.5) * (high.x - low.x)) / PROBES,
    y: low.y + ((Math.floor(k / PROBES) + 0.5) * (high.y - low.y)) / PROBES,
  }));
  const reachesInto = ({ outline }: Region, region: Region): boolean =>
    outlineOf(outline, sizeOf(outline).perimeter / PROBES ** 2).some((point) => isDeepIn(region, point));
  if (reachesInto(one, other) || reachesInto(other, one)) return true;
  return probes.some((point) => isDeepIn(one, point) && isDeepIn(other, point));
}

export function edgesOf({ outline, holes }: Region): Shape[] {
  return [outline, ...holes];
}

export function surfaceOf(regions: readonly Region[]): number {
  const sum = (shapes: readonly Shape[]): number => shapes.reduce((total, shape) => total + sizeOf(shape).surface, 0);
  return sum(regions.map(({ outline }) => outline)) - sum(regions.flatMap(({ holes }) => holes));
}

export function boxAroundAll(regions: readonly Region[]): Box {
  const boxes = regions.map(({ outline }) => boxAround(outline));
  return boxAround({ corners: boxes.flatMap(({ low, high }) => [low, high]) });
}

/** The distance between two boxes, which is 0 if they meet. */
export function gapBetween(one: Box, other: Box): number {
  const gap = (axis: keyof Point): number =>
    Math.max(0, one.low[axis] - other.high[axis], other.low[axis] - one.high[axis]);
  return Math.hypot(gap('x'), gap('y'));
}

export function centreOf({ low, high }: Box): Point {
  return between(low, high, 0.5);
}

export function distance(one: Point, other: Point): number {
  const east = one.x - other.x;
  const north = one.y - other.y;
  return Math.sqrt(east * east + north * north);
}

export function boxAround(shape: Shape): Box {
  const points =
    'corners' in shape
      ? shape.corners
      : [-1, 1].map((sign) => ({ x: shape.centre.x + sign * shape.radius, y: shape.centre.y + sign * shape.radius }));
  const extreme = (pick: (a: number, b: number) => number): Point =>
    points.reduce((a, b) => ({ x: pick(a.x, b.x), y: pick(a.y, b.y) }));
  return { low: extreme(Math.min), high: extreme(Math.max) };
}

export function sizeOf(shape: Shape): { surface: number; perimeter: number } {
  if ('radius' in shape) return { surface: Math.PI * shape.radius ** 2, perimeter: 2 * Math.PI * shape.radius };
  return {
    surface: Math.abs(signedSurfaceOf(shape.corners)),
    perimeter: sidesOf(shape.corners).reduce((sum, [a, b]) => sum + distance(a, b), 0),
  };
}

/** Above 0 if the corners run anticlockwise. */
export function signedSurfaceOf(corners: readonly Point[]): number {
  const [{ x, y }] = corners;
  return sidesOf(corners).reduce((sum, [a, b]) => sum + (a.x - x) * (b.y - y) - (b.x - x) * (a.y - y), 0) / 2;
}

/** Points along the edge, a step or more apart, from the first corner on. */
export function outlineOf(shape: Shape, step: number): Point[] {
  if ('radius' in shape) {
    const { centre, radius } = shape;
    const count = step > 2 * radius ? 1 : Math.floor(Math.PI / Math.asin(step / (2 * radius)) + 1e-9);
    return Array.from({ length: count }, (_, k) => {
      const angle = (2 * Math.PI * k) / count;
      return { x: centre.x + radius * Math.cos(angle), y: centre.y + radius * Math.sin(angle) };
    });
  }
  const points: Point[] = [];
  for (const [from, to] of sidesOf(shape.corners)) {
    const count = Math.max(1, Math.floor(distance(from, to) / step));
    for (let k = 0; k < count; k++) {
      const point = between(from, to, k / count);
      if (points.length === 0 || distance(point, points[points.length - 1]) >= step - SLACK) points.push(point);
    }
  }
  return points;
}

/** The first two sides that cross, by the corners at which they start. */
export function crossingSides(corners: readonly Point[]): [number, number] | undefined {
  const turn = (a: Point, b: Point, c: Point): number => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const sides = sidesOf(corners);
  for (const [one, [a, b]] of sides.entries()) {
    const other = sides.findIndex(([c, d]) => turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0);
    if (other >= 0) return [one, other];
  }
  return undefined;
}

function covers({ outline, holes }: Region, point: Point): boolean {
  return holds(outline, point) && !holes.some((hole) => holds(hole, point));
}

function isOnEdge(region: Region, point: Point): boolean {
  return distance(point, nearestOnEdges([region], point)) <= SLACK;
}

function holds(shape: Shape, point: Point): boolean {
  if ('radius' in shape) return distance(point, shape.centre) < shape.radius;
  const { corners } = shape;
  let isInside = false;
  for (let k = 0, a = corners[corners.length - 1]; k < corners.length; a = corners[k++]) {
    const b = corners[k];
    if (a.y > point.y !== b.y > point.y && point.x < a.x + ((b.x - a.x) * (point.y - a.y)) / (b.y - a.y))
      isInside = !isInside;
  }
  return isInside;
}

function nearestOnEdges(regions: readonly Region[], point: Point): Point {
  let nearest = point;
  let least = Infinity;
  for (const { outline, holes } of regions) {
    for (let k = -1; k < holes.length; k++) {
      const candidate = nearestOnEdge(k < 0 ? outline : holes[k], point);
      const away = distance(candidate, point);
      if (away >= least) continue;
      nearest = candidate;
      least = away;
    }
  }
  return nearest;
}

function nearestOnEdge(shape: Shape, point: Point): Point {
  if ('radius' in shape) {
    const { centre, radius } = shape;
    const away = distance(point, centre);
    return away > 0 ? between(centre, point, radius / away) : { x: centre.x + radius, y: centre.y };
  }
  const { corners } = shape;
  let least = Infinity;
  let side = 0;
  let bestShare = 0;
  for (let k = 0, a = corners[corners.length - 1]; k < corners.length; a = corners[k++]) {
    const east = corners[k].x - a.x;
    const north = corners[k].y - a.y;
    const x = point.x - a.x;
    const y = point.y - a.y;
    const along = x * east + y * north;
    const square = east * east + north * north;
    const share = along <= 0 ? 0 : Math.min(1, along / square);
    const away = (x - share * east) * (x - share * east) + (y - share * north) * (y - share * north);
    if (away >= least) continue;
    least = away;
    side = k;
    bestShare = share;
  }
  return between(corners[(side || corners.length) - 1], corners[side], bestShare);
}

export function sidesOf(corners: readonly Point[]): [Point, Point][] {
  return corners.map((corner, k) => [corner, corners[(k + 1) % corners.length]]);
}

export function between(from: Point, to: Point, share: number): Point {
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
