import { errorAt } from '../../../base/input-error.js';
import { distance, type Point } from '../../area.js';
import type { Crs } from './crs.js';
import { readPoints } from './drawing-file.js';
import { Frame } from './frame.js';
import { adviceOnUnits, extentOf } from './scale.js';
import { turbinesAmong } from './turbine-rows.js';

/** In metres. A turbine this far from all others, and ten times as far as most, may be a slip or a line of totals. */
const LONELY = 20_000;

/** The turbines of a file, on the site's plane or else on one of their own. */
export function readLayout(
  file: string,
  { diameter, crs, frame }: { diameter: number; crs?: Crs; frame?: Frame },
): { layout: Point[]; notes: string[] } {
  const all = readPoints(file, frame?.crs?.isGeographic);
  const { turbines, notes } = turbinesAmong(all.features);
  if (turbines.length === 0) throw errorAt({ file }, 'expected the positions of turbines, and found none');
  const drawing = { ...all, features: turbines.map((feature) => ({ ...feature, regions: [] })) };
  const plane = frame ?? new Frame(drawing, crs);
  const placed = turbines.flatMap(({ place, points }) =>
    points.map((point) => ({ place, point: plane.pointOf(point, drawing) })),
  );
  const neighbours = placed
    .map(({ place, point }, k) => {
      let gap = Infinity;
      let other = '';
      for (const [index, each] of placed.entries()) {
        if (index !== k && distance(point, each.point) < gap) [gap, other] = [distance(point, each.point), each.place];
      }
      return { place, other, gap };
    })
    .sort((a, b) => a.gap - b.gap);
  const [{ place, other, gap }] = neighbours;
  const closest = `the turbines of ${place} and ${other} are ${gap === 0 ? 'on one spot' : `${Number(gap.toPrecision(3))} m apart`}`;
  if (gap < diameter / 2) {
    const isOtherUnit =
      plane.isGuessed(drawing) &&
      extentOf(drawing) > 0 &&
      neighbours[neighbours.length >> 1].gap < diameter / 20 &&
      extentOf(drawing) < 2 * diameter;
    const advice = isOtherUnit ? adviceOnUnits(drawing) : 'If it is one turbine, remove one of them.';
    throw errorAt({ file }, `${closest}, and a rotor is ${diameter} m across. ${advice}`);
  }
  if (gap < diameter) notes.push(`${closest}, so their rotors of ${diameter} m could touch`);
  const furthest = neighbours[neighbours.length - 1];
  if (furthest.gap > Math.max(LONELY, 10 * neighbours[neighbours.length >> 1].gap))
    notes.push(`the turbine of ${furthest.place} is ${Math.round(furthest.gap / 1000)} km from any other`);
  return { layout: placed.map(({ point }) => point), notes: [...all.notes, ...(frame ? [] : plane.notes), ...notes] };
}
