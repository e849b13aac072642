import type { Random } from '../base/random.js';
import type { Point } from '../wind/area.js';

/** Uniform in the unit square. */
export function drawPlaces(count: number, random: Random): Point[] {
  return Array.from({ length: count }, () => ({ x: random.next(), y: random.next() }));
}

export function distanceBetween(one: Point, other: Point): number {
  return Math.hypot(one.x - other.x, one.y - other.y);
}
