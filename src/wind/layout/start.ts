import { counted } from '../../base/counted.js';
import { allows, between, distance, nearestAllowed, type Point } from '../area.js';
import type { Rules } from './annealing.js';
import { candidateSites, isClear } from './packing.js';

/** In metres. Published coordinates are rounded, so that a turbine on an edge may be just over it. */
const ROUNDING = 1;
const SPARE_SITES = 2000;

/** A user's layout, changed as little as the rules and the count ask. There is none if no room was found. */
export function mendStart(
  given: readonly Point[],
  { area, spacing }: Rules,
  count: number,
): { layout?: Point[]; notes: string[] } {
  const layout: Point[] = [];
  let moved = 0;
  let crowded = 0;
  // Those that keep the rules have the first claim to their places.
  const inside = given.filter((point) => allows(area, point));
  for (const point of [...inside, ...given.filter((each) => !inside.includes(each))]) {
    const place = inside.includes(point) ? point : nearestAllowed(area, point);
    if (!place || distance(place, point) > ROUNDING) moved++;
    const clear = place && clearOf(place, layout, { area, spacing });
    if (clear) layout.push(clear);
    else if (place) crowded++;
  }
  const spare = layout.length < count ? candidateSites(area, SPARE_SITES, spacing) : [];
  const room = spare.map((site) => layout.reduce((least, other) => Math.min(least, distance(site, other)), Infinity));
  while (layout.length < count) {
    const emptiest = spare.at(room.reduce((best, each, k) => (each > room[best] ? k : best), 0));
    if (!emptiest || !isClear(emptiest, layout, spacing)) break;
    layout.push(emptiest);
    for (const [k, site] of spare.entries()) room[k] = Math.min(room[k], distance(site, emptiest));
  }
  const notes = [
    moved > 0 && `${counted(moved, 'turbine')} of the start stood outside the site, and had to move`,
    crowded > 0 &&
      `${counted(crowded, 'turbine')} of the start stood closer than ${Number(spacing.toFixed(1))} m to another, and had to move`,
    given.length !== count && `the start has ${counted(given.length, 'turbine')}, and the layout will have ${count}`,
    layout.length < count && 'the start could not be made to keep the rules, so it is not used',
  ];
  return {
    layout: layout.length < count ? undefined : layout.slice(0, count),
    notes: notes.filter((note) => note !== false),
  };
}

/** The place itself, or one a hair further from a neighbour that only rounding brought too close. */
function clearOf(place: Point, others: readonly Point[], { area, spacing }: Rules): Point | undefined {
  const near = others.find((other) => !isClear(place, [other], spacing));
  if (!near) return place;
  const away = distance(place, near);
  if (away < spacing - ROUNDING) return undefined;
  const stretch = (2 * spacing - away) / away;
  const moved = nearestAllowed(area, between(near, place, stretch));
  return moved && isClear(moved, others, spacing) ? moved : undefined;
}
