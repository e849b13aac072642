import { Budget, type Limits } from '../../base/budget.js';
import { byKey } from '../../base/group.js';
import { InputError } from '../../base/input-error.js';
import type { Problem } from '../../problem/problem.js';
import { parcelAt, type Point } from '../area.js';
import { energyOf, roughEnergyOf, type Conditions, type Energy } from '../energy.js';
import { exactInflows, spreadInflows } from '../inflow.js';
import { sitingProblem, type Siting } from '../siting.js';
import type { Rules } from './annealing.js';
import { kernelWindOf, typicalThrust } from './kernel-wind.js';
import { candidateSites, isClear, mostThatCouldFit, pack, spreadOut } from './packing.js';
import { refineOnThreads } from './threads.js';
import { TUNING } from './tuning.js';

export interface LayoutRequest extends Rules {
  readonly count: number;
  readonly conditions: Conditions;
  /** A layout of `count` turbines that keeps the rules. The result is no worse. */
  readonly start?: readonly Point[];
  /** About how many candidate sites the MBQP has. */
  readonly sites: number;
  readonly isRefined: boolean;
  /** Whether a model guides the MBQP, which is then solved however short the time is. */
  readonly isGuided: boolean;
  readonly limits: Limits;
  /** The seconds of the limit that have gone to reading the files. */
  readonly spent: number;
  readonly threads: number;
  readonly seed: number;
  /** Ends the search with the best layout so far. */
  readonly stop?: AbortSignal;
  /** Gives the best solution that it finds, if any. */
  readonly solve: (problem: Problem, limits: Limits, start?: Float64Array) => Promise<Float64Array | undefined>;
}

export interface Farm {
  readonly layout: readonly Point[];
  readonly energy: Energy;
  /** The energy of the MBQP's solution, before turbines left the grid. */
  readonly energyOnGrid: Energy;
  readonly energyAtStart?: Energy;
}

/** In degrees. The sites of a grid cannot hide between directions this fine. A Gaussian wake has no sharp edge. */
const SCENARIO_STEP = { jensen: 0.5, gaussian: 2 };

/** Chooses among candidate sites by the MBQP, and then lets the turbines move freely. */
export async function planFarm(request: LayoutRequest): Promise<Farm> {
  const { area, count, spacing, conditions, start, limits, seed, stop } = request;
  const budget = new Budget(limits);
  budget.charge(request.spent);
  const onGrid = await chooseSites(request, budget);
  const valued = (each: readonly Point[]): Pick<Farm, 'layout' | 'energy'> => {
    const layout = inReadingOrder(each, request);
    return { layout, energy: energyOf(layout, conditions) };
  };
  const before = budget.elapsed();
  const rough = roughEnergyOf(onGrid, conditions);
  const reserve = TUNING.roughValuationsPerFull * (budget.elapsed() - before);
  const farms = start ? [valued(start)] : [];
  if (request.isRefined && !stop?.aborted) {
    const wind = kernelWindOf(conditions, spacing);
    const seconds = Math.max(budget.remaining() - reserve, TUNING.leastRefinement * budget.seconds);
    const { diameter } = conditions.turbine;
    const task = { area, spacing, wind, count, diameter, limits: { ...limits, seconds }, seed };
    farms.push(valued(await refineOnThreads(task, start ? [onGrid, start] : [onGrid], request.threads, stop)));
  }
  // The search's own figure is an estimate, so the full model decides.
  const grid = farms.some(({ energy }) => energy.total > rough.total) ? undefined : valued(onGrid);
  const best = (grid ? [grid, ...farms] : farms).reduce((a, b) => (b.energy.total > a.energy.total ? b : a));
  return { ...best, energyOnGrid: grid?.energy ?? rough, energyAtStart: start && farms[0].energy };
}

async function chooseSites(request: LayoutRequest, budget: Budget): Promise<readonly Point[]> {
  const { area, count, spacing, conditions, limits } = request;
  const noRoom = `${count} turbines at least ${spacing} m apart`;
  const packed = request.start ?? pack(area, count, spacing);
  const most = mostThatCouldFit(area, spacing);
  const advice = `Room was found for ${packed.length}. Lower the count or the spacing, or widen the boundary.`;
  if (count > most)
    throw new InputError(`${noRoom} cannot fit: the boundary holds ${most} at the very most. ${advice}`);
  // The packing's places are candidates too, so that a tight count is not lost to the grid.
  const sites = packed.concat(candidateSites(area, request.sites, spacing).filter((site) => isClear(site, packed, 1)));
  const isFirstStep = request.isRefined && packed.length === count;
  const isRushed = (TUNING.secondsPerPair * sites.length ** 2) / 2 > TUNING.grid * budget.seconds;
  if (isFirstStep && isRushed && !request.isGuided)
    return request.start ?? spreadOut(area, count, spacing, request.seed) ?? packed;
  const problem = sitingProblem({
    sites,
    count,
    spacing,
    scenarios: scenariosOf(conditions),
    wake: conditions.wake,
    thrustCoefficient: typicalThrust(conditions),
  });
  const start = packed.length === count ? Float64Array.from(sites, (_, site) => Number(site < count)) : undefined;
  const share = isFirstStep ? TUNING.grid : 1;
  const mostIterations = isFirstStep ? TUNING.mostGridIterations : Infinity;
  const iterations = limits.iterations && Math.min(Math.ceil(share * limits.iterations), mostIterations);
  const seconds = Math.min(share * budget.remaining(), isFirstStep && !iterations ? TUNING.mostGridSeconds : Infinity);
  const x = (await request.solve(problem, { seconds, iterations }, start)) ?? start;
  if (!x) throw new InputError(`no way was found to fit ${noRoom}. ${advice}`);
  return sites.filter((_, site) => x[site] === 1);
}

/** Opposite winds cost a pair of sites the same, so they are one scenario. */
function scenariosOf({ rose, wake, isExact }: Conditions): Siting['scenarios'] {
  const inflows = isExact ? exactInflows(rose) : spreadInflows(rose.petals, SCENARIO_STEP[wake.name]);
  return [...byKey(inflows, ({ direction }) => Math.round(1e6 * (direction + 360)) % 180e6).values()].map((axis) => ({
    direction: axis[0].direction,
    weight: axis
      .flatMap(({ speeds }) => speeds)
      .reduce((sum, { speed, probability }) => sum + probability * speed ** 2, 0),
  }));
}

/** By parcel, and then in rows from north to south, so that a number is easy to find on the map. */
function inReadingOrder(layout: readonly Point[], { area, spacing }: Rules): Point[] {
  const south = Math.min(...layout.map(({ y }) => y));
  return layout
    .map((point) => ({ point, parcel: parcelAt(area, point), row: Math.round((point.y - south) / spacing) }))
    .sort((a, b) => a.parcel - b.parcel || b.row - a.row || a.point.x - b.point.x)
    .map(({ point }) => point);
}
