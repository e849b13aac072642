import type { Point } from '../wind/area.js';
import { drawWind } from '../wind/climate.js';
import { sitingProblem } from '../wind/siting.js';
import { TURBINES, USUAL_THRUST } from '../wind/turbine.js';
import { wakeOf } from '../wind/wakes.js';
import type { Family } from './family.js';

/** The spacing and the grid's step are in rotor diameters. This many scenarios give California the paper's density. */
export const USUAL_FARM = { scenarios: 11, spacing: 3, gridStep: 1.25 };

const USUAL_SHARE = 0.08;
/** Of the grid's sides: 40 by 25 for 1000 sites. */
const ASPECT = 1.6;

/** Wind farm layout: K turbines on a grid, no two too close, with the least wake loss under scenarios of one site. */
export const wflop: Family = ({ variables, selected = USUAL_SHARE, farm }, random) => {
  if (!farm) throw new Error('a wind farm needs a climate');
  const { diameter } = TURBINES['iea-15mw'];
  const columns = Math.round(Math.sqrt(ASPECT * variables));
  const cells = Array.from({ length: variables }, (_, site) => ({ x: site % columns, y: Math.floor(site / columns) }));
  const sites: Point[] = cells.map(({ x, y }) => ({
    x: x * farm.gridStep * diameter,
    y: y * farm.gridStep * diameter,
  }));
  // A square lattice shows that so many fit.
  const stride = Math.max(1, Math.ceil(farm.spacing / farm.gridStep));
  const room = cells.filter(({ x, y }) => x % stride === 0 && y % stride === 0).length;
  const scenarios = Array.from({ length: farm.scenarios }, () => {
    const { direction, speed } = drawWind(farm.climate, random);
    return { direction, weight: speed ** 2 / farm.scenarios };
  });
  const problem = sitingProblem({
    sites,
    count: Math.min(room, Math.max(1, Math.round(selected * variables))),
    spacing: farm.spacing * diameter,
    wake: wakeOf('jensen', diameter),
    thrustCoefficient: USUAL_THRUST,
    scenarios,
  });
  return { ...problem, farm: { sites, climate: farm.climate } };
};
