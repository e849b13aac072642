/** Metres east and north. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export type Shape = { readonly centre: Point; readonly radius: number } | { readonly corners: readonly Point[] };

/** Where turbines may stand. An edge itself is allowed, be it the boundary's or an exclusion's. */
export interface Area {
  readonly boundary: Shape;
  readonly exclusions: readonly Shape[];
}

export interface Box {
  readonly low: Point;
  readonly high: Point;
}

/** For rounding errors, in metres. */
export const SLACK = 1e-7;

export function allows({ boundary, exclusions }: Area, point: Point): boolean {
  const isOnEdge = (shape: Shape): boolean => distance(point, nearestOnEdge(shape, point)) <= SLACK;
  return (
    (holds(boundary, point) || isOnEdge(boundary)) &&
    exclusions.every((shape) => !holds(shape, point) || isOnEdge(shape))
  );
}

/** The point itself, or else the nearest one on the edge that it has crossed, if that is allowed. */
export function nearestAllowed(area: Area, point: Point): Point | undefined {
  const crossed = holds(area.boundary, point) ? area.exclusions.find((shape) => holds(shape, point)) : area.boundary;
  if (!crossed) return point;
  const moved = nearestOnEdge(crossed, point);
  return allows(area, moved) ? moved : undefined;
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
  const [{ x, y }] = shape.corners;
  const sides = sidesOf(shape.corners);
  return {
    surface: Math.abs(sides.reduce((sum, [a, b]) => sum + (a.x - x) * (b.y - y) - (b.x - x) * (a.y - y), 0)) / 2,
    perimeter: sides.reduce((sum, [a, b]) => sum + distance(a, b), 0),
  };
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

function nearestOnEdge(shape: Shape, point: Point): Point {
  if ('radius' in shape) {
    const { centre, radius } = shape;
    const away = distance(point, centre);
    return away > 0 ? between(centre, point, radius / away) : { x: centre.x + radius, y: centre.y };
  }
  return sidesOf(shape.corners)
    .map(([a, b]) => {
      const share = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / (distance(a, b) ** 2 || 1);
      return between(a, b, Math.max(0, Math.min(1, share)));
    })
    .reduce((a, b) => (distance(b, point) < distance(a, point) ? b : a));
}

function sidesOf(corners: readonly Point[]): [Point, Point][] {
  return corners.map((corner, k) => [corner, corners[(k + 1) % corners.length]]);
}

function between(from: Point, to: Point, share: number): Point {
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}
