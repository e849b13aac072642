import { distance, sidesOf, signedSurfaceOf, type Point } from '../../area.js';

/** A needle's tip would otherwise move without bound. This lets a corner move by 45 margins. */
const LEAST_OPENING = 1e-3;

/** The polygon with every side moved inwards by a margin that is small beside it. One below 0 moves them outwards. */
export function insetPolygon(corners: readonly Point[], margin: number): Point[] {
  const turning = Math.sign(signedSurfaceOf(corners));
  const inwards = sidesOf(corners).map(([a, b]) => {
    const scale = turning / (distance(a, b) || 1);
    return { x: scale * (a.y - b.y), y: scale * (b.x - a.x) };
  });
  return corners.map(({ x, y }, k) => {
    const before = inwards[(k || corners.length) - 1];
    const after = inwards[k];
    const reach = margin / Math.max(LEAST_OPENING, 1 + before.x * after.x + before.y * after.y);
    return { x: x + reach * (before.x + after.x), y: y + reach * (before.y + after.y) };
  });
}
