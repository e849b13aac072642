import { integer, number, optional, text, type FileInput } from '../base/options.js';
import { Random } from '../base/random.js';
import { drawWind, type Climate } from '../wind/climate.js';
import { readClimate, siteFilesOf } from '../wind/formats/regions.js';
import { sitingProblem } from '../wind/siting.js';
import { TURBINES, DEFAULT_THRUST } from '../wind/turbine.js';
import { wakeOf } from '../wind/wakes.js';
import type { Draw, Family, FamilyParameters, Instance } from './family.js';

/** The spacing and the grid's step are in rotor diameters. This many scenarios give California the paper's density. */
export const farmOptions = {
  regionsFolder: optional(text()),
  scenarios: integer({ default: 11, minimum: 1, maximum: 10_000 }),
  spacing: number({ default: 3, minimum: 0 }),
  gridStep: number({ default: 1.25, exclusiveMinimum: 0 }),
};

type FarmShape = Draw &
  Pick<FamilyParameters, 'variables' | 'selected'> &
  Readonly<{ region: string; scenarios: number; spacing: number; gridStep: number }>;

/** Of its region, a farm depends only on the climate of the site that it drew. */
export type FarmParameters = FarmShape & { readonly climate: FileInput };

const DEFAULT_SHARE = 0.08;
/** The ratio of the grid's sides: 40 by 25 for 1000 sites. */
const ASPECT = 1.6;

/** Wind farm layout: K turbines on a grid, no two too close, with the least wake loss under scenarios of one site. */
export const wflop = {
  options: { region: text('california'), ...farmOptions },
  resolve(options): FarmParameters {
    const { variables, selected, seed, region, split, index, scenarios, spacing, gridStep } = options;
    const sites = siteFilesOf(region, options.regionsFolder);
    const $file = sites[new Random('site', seed, region, split, index).below(sites.length)];
    return { variables, selected, seed, region, split, index, scenarios, spacing, gridStep, climate: { $file } };
  },
  seedOf: ({ seed, region, split, index }) => ['wflop', seed, region, split, index],
  draw: (parameters, random) => drawFarm(parameters, readClimate(parameters.climate.$file), random),
} satisfies Family<FarmShape & { readonly regionsFolder?: string }, FarmParameters>;

function drawFarm(farm: FarmShape, climate: Climate, random: Random): Instance {
  const { variables, selected = DEFAULT_SHARE } = farm;
  const { diameter } = TURBINES['iea-15mw'];
  const columns = Math.round(Math.sqrt(ASPECT * variables));
  const cells = Array.from({ length: variables }, (_, site) => ({ x: site % columns, y: Math.floor(site / columns) }));
  const sites = cells.map(({ x, y }) => ({ x: x * farm.gridStep * diameter, y: y * farm.gridStep * diameter }));
  // The count is capped at what a square lattice holds, so that the instance is feasible.
  const stride = Math.max(1, Math.ceil(farm.spacing / farm.gridStep));
  const room = cells.filter(({ x, y }) => x % stride === 0 && y % stride === 0).length;
  const scenarios = Array.from({ length: farm.scenarios }, () => {
    const { direction, speed } = drawWind(climate, random);
    return { direction, weight: speed ** 2 / farm.scenarios };
  });
  const problem = sitingProblem({
    sites,
    count: Math.min(room, Math.max(1, Math.round(selected * variables))),
    spacing: farm.spacing * diameter,
    wake: wakeOf('jensen', diameter),
    thrustCoefficient: DEFAULT_THRUST,
    scenarios,
  });
  return { ...problem, farm: { sites, climate } };
}
