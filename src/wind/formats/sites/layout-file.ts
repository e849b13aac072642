import { few } from '../../../base/few.js';
import { errorAt, quote } from '../../../base/input-error.js';
import { distance, type Point } from '../../area.js';
import { MAX_TURBINES } from '../../limits.js';
import { bareTitle } from '../sheet.js';
import { metresIn } from '../units.js';
import type { Crs } from './crs.js';
import { readPoints } from './drawing-file.js';
import { ADVICE_ON_UNITS } from './drawing.js';
import { Frame } from './frame.js';
import { assertAlike, isTurbine, nameOf, SIZE_TITLES, titleOf } from './roles.js';

/** In metres. A turbine this far from all others, and ten times as far as most, is a slip or a line of totals. */
const LONELY = 20_000;

/** The turbines of a file, on the site's plane or else on one of their own. */
export function readLayout(
  file: string,
  turbine: { diameter: number; hubHeight?: number; crs?: Crs; frame?: Frame },
): { layout: Point[]; frame: Frame; notes: string[] } {
  const { diameter, frame: site } = turbine;
  const error = (cause: string): Error => errorAt({ file }, cause);
  const all = readPoints(file, site?.crs?.isGeographic);
  const turbines = all.features.filter(isTurbine);
  const count = turbines.flatMap(({ points }) => points).length;
  if (count === 0) throw error('expected the positions of turbines, and found none');
  if (count > MAX_TURBINES) throw error(`it has ${count} turbines, and the limit is ${MAX_TURBINES}`);
  assertAlike(turbines, 'turbine', file);
  const nameless = turbines.filter((feature) => !nameOf(feature));
  if (nameless.length === 1 && turbines.length > 2)
    throw error(`${nameless[0].place} alone has no name; name it if it is a turbine, or remove it`);
  for (const [title, value] of Object.entries(turbines[0].labels)) {
    const size = (['hubHeight', 'diameter'] as const).find((each) => SIZE_TITLES[each].test(bareTitle(title)));
    const ours = (size && turbine[size]) ?? NaN;
    if (Math.abs(metresIn(title, parseFloat(value)) - ours) > 1)
      throw error(`its ${quote(title)} is ${value}, and the turbine's is ${ours} m; give --turbine or --hub-height`);
  }

  const drawing = { ...all, features: turbines.map((feature) => ({ ...feature, regions: [] })) };
  const frame = site ?? new Frame(drawing, turbine.crs);
  const placed = turbines.flatMap(({ place, points }) =>
    points.map((point) => ({ place, ...frame.pointOf(point, drawing) })),
  );
  const neighbours = placed
    .map((own) => {
      const gaps = placed.map((other) => (other === own ? Infinity : distance(own, other)));
      const gap = Math.min(...gaps);
      return { place: own.place, other: placed[gaps.indexOf(gap)].place, gap };
    })
    .sort((a, b) => a.gap - b.gap);
  const [closest, usual, furthest] = [0, count >> 1, count - 1].map((k) => neighbours[k]);
  // The turbines of a start are moved apart, unless they are the same one.
  if (closest.gap < (site ? diameter / 2 : diameter)) {
    const apart = closest.gap === 0 ? 'on one spot' : `${Number(closest.gap.toPrecision(3))} m apart`;
    const isOtherUnit = frame.isGuessed(drawing) && closest.gap > 0 && furthest.gap < diameter / 10;
    const advice = isOtherUnit ? ADVICE_ON_UNITS : 'If it is one turbine, remove one of them; if not, check --turbine.';
    const pair = `the turbines of ${closest.place} and ${closest.other}`;
    throw error(`${pair} are ${apart}, and a rotor is ${diameter} m across. ${advice}`);
  }
  if (furthest.gap > Math.max(LONELY, 10 * usual.gap))
    throw error(`${furthest.place} is ${Math.round(furthest.gap / 1000)} km from any other turbine; mend or remove it`);
  const others = all.features.filter((feature) => !isTurbine(feature)).map(titleOf);
  const notes = others.length > 0 ? [`left out as no turbine: ${few(others)}`] : [];
  return { layout: placed.map(({ x, y }) => ({ x, y })), frame, notes: [...all.notes, ...notes] };
}
