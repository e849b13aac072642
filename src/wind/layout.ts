import { Budget, type Limits } from '../base/budget.js';
import { InputError } from '../base/input-error.js';
import { Random } from '../base/random.js';
import type { Problem } from '../problem/problem.js';
import type { Point } from './area.js';
import { yearlyEnergy, type Conditions, type Energy } from './energy.js';
import { candidateSites, isClear, mostThatCouldFit, pack } from './packing.js';
import { refine, type Rules } from './refinement.js';
import { sitingProblem } from './siting.js';
import { typicalThrust } from './wake-field.js';

export interface LayoutRequest extends Rules {
  readonly count: number;
  readonly conditions: Conditions;
  /** About how many candidate sites the MBQP has. */
  readonly sites: number;
  readonly isRefined: boolean;
  readonly limits: Limits;
  readonly seed: number;
  /** Gives the best solution that it finds, if any. */
  readonly solve: (problem: Problem, limits: Limits, start?: Float64Array) => Promise<Float64Array | undefined>;
}

export interface Farm {
  readonly layout: readonly Point[];
  readonly energy: Energy;
  /** That of the MBQP's solution, before turbines left the grid. */
  readonly energyOnGrid: Energy;
}

/** The share of the budget that the MBQP gets when a refinement follows. */
const GRID_SHARE = 0.2;

/** Chooses among candidate sites by the MBQP, and then lets the turbines move freely. */
export async function planFarm(request: LayoutRequest): Promise<Farm> {
  const { area, count, spacing, conditions, isRefined, limits } = request;
  const budget = new Budget(limits);
  const noRoom = `${count} turbines at least ${spacing} m apart`;
  const packed = pack(area, count, spacing);
  const most = mostThatCouldFit(area, spacing);
  const advice = `Room was found for ${packed.length}. Lower the count or the spacing, or widen the boundary.`;
  if (count > most)
    throw new InputError(`${noRoom} cannot fit: the boundary holds ${most} at the very most. ${advice}`);
  // The packing's places are candidates too, so that a tight count is not lost to the grid.
  const sites = packed.concat(candidateSites(area, request.sites, spacing).filter((site) => isClear(site, packed, 1)));
  const scenarios = conditions.inflows.map(({ direction, speeds }) => ({
    direction,
    weight: speeds.reduce((sum, { speed, probability }) => sum + probability * speed ** 2, 0),
  }));
  const problem = sitingProblem({
    sites,
    count,
    spacing,
    scenarios,
    wake: conditions.wake,
    thrustCoefficient: typicalThrust(conditions),
  });
  const start = packed.length === count ? Float64Array.from(sites, (_, site) => Number(site < count)) : undefined;
  const share = isRefined && start ? GRID_SHARE : 1;
  const iterations = limits.iterations && Math.ceil(share * limits.iterations);
  const x = (await request.solve(problem, { seconds: share * budget.remaining(), iterations }, start)) ?? start;
  if (!x) throw new InputError(`no way was found to fit ${noRoom}. ${advice}`);
  const onGrid = sites.filter((_, site) => x[site] === 1);
  const energyOnGrid = yearlyEnergy(onGrid, conditions);
  const farm = { layout: onGrid, energy: energyOnGrid, energyOnGrid };
  if (!isRefined) return farm;
  const layout = refine(onGrid, request, conditions, budget, new Random('refinement', request.seed));
  const energy = yearlyEnergy(layout, conditions);
  return energy.total > energyOnGrid.total ? { layout, energy, energyOnGrid } : farm;
}
