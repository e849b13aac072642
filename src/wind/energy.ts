import { sumOf } from '../base/mean.js';
import type { Point } from './area.js';
import { exactInflows, spreadInflows, type Inflow, type Rose } from './inflow.js';
import type { Turbine } from './turbine.js';
import { headingOf, isInWake, slowing, type Wake } from './wakes.js';

/** All that a layout's energy depends on, besides the layout. */
export interface Conditions {
  readonly rose: Rose;
  /** Whether the wind comes from the rose's very directions, and not from anywhere in their sectors. */
  readonly isExact: boolean;
  readonly turbine: Turbine;
  readonly wake: Wake;
}

export type Model = Pick<Conditions, 'turbine' | 'wake'>;

/** A year's energy, in GWh. */
export interface Energy {
  readonly total: number;
  readonly byTurbine: readonly number[];
  readonly withoutWakes: number;
  /** The share of that which the wakes take. */
  readonly wakeLoss: number;
  /** If the directions were spread: the most degrees between two, and how far half of that moves the loss. */
  readonly spread?: { readonly step: number; readonly change: number };
}

const GWH_PER_KW_YEAR = 8760 / 1e6;
/** Degrees between directions. Coarser steps suit large farms, whose errors cancel, and smooth Gaussian wakes. */
const FIRST_STEP = { jensen: [0.5, 1, 2], gaussian: [0.5, 2, 4] };
/** A farm with more turbines than each of these counts starts at the next coarser entry of `FIRST_STEP`. */
const LARGE_FARMS = [100, 400];
const FINEST_STEP = 1 / 32;
/** A change of the loss that does not count: 0.05 points. */
const SETTLED = 0.0005;

/** Spread directions are made finer until halving their step hardly moves the loss. */
export function energyOf(layout: readonly Point[], conditions: Conditions): Energy {
  let step = firstStepOf(layout, conditions);
  for (let energy = roughEnergyOf(layout, conditions); ; step /= 2) {
    if (step === 0) return energy;
    const finer = yearlyEnergy(layout, spreadInflows(conditions.rose.petals, step / 2), conditions);
    const change = Math.abs(finer.wakeLoss - energy.wakeLoss);
    if (change < SETTLED || step <= FINEST_STEP) return { ...energy, spread: { step, change } };
    energy = finer;
  }
}

/** At the coarsest step of directions, without the check at a finer one. It takes at most a third of the work. */
export function roughEnergyOf(layout: readonly Point[], conditions: Conditions): Energy {
  const { rose } = conditions;
  const step = firstStepOf(layout, conditions);
  return yearlyEnergy(layout, step === 0 ? exactInflows(rose) : spreadInflows(rose.petals, step), conditions);
}

/** The step of directions to start with, in degrees. It is 0 if the directions are not spread. */
function firstStepOf({ length }: readonly Point[], { rose, isExact, wake }: Conditions): number {
  const widest = rose.petals.reduce((most, { width }) => Math.max(most, width), 0);
  return isExact ? 0 : Math.min(FIRST_STEP[wake.name][LARGE_FARMS.filter((size) => length > size).length], widest);
}

/** Losses are taken at the hubs, and add as a root of a sum of squares. A turbine's thrust follows its own wind. */
export function yearlyEnergy(layout: readonly Point[], inflows: readonly Inflow[], { turbine, wake }: Model): Energy {
  const byTurbine = layout.map(() => 0);
  const size = layout.length * inflows.reduce((most, { speeds }) => Math.max(most, speeds.length), 0);
  const work = {
    downwind: [...layout.keys()],
    sideways: [...layout.keys()],
    thrusts: new Float64Array(size),
    squaredSlowings: new Float64Array(size),
  };
  let withoutWakes = 0;
  for (const { direction, speeds } of inflows) {
    const turning = speeds.filter(({ speed }) => turbine.power(speed) !== 0 || turbine.thrustCoefficient(speed) !== 0);
    const alone = turning.reduce((sum, { speed, probability }) => sum + probability * turbine.power(speed), 0);
    withoutWakes += layout.length * alone * GWH_PER_KW_YEAR;
    const powers = meanPowers(layout, { direction, speeds: turning }, { turbine, wake }, work);
    for (let index = 0; index < powers.length; index++) byTurbine[index] += powers[index] * GWH_PER_KW_YEAR;
  }
  const total = sumOf(byTurbine);
  return { total, byTurbine, withoutWakes, wakeLoss: withoutWakes > 0 ? 1 - total / withoutWakes : 0 };
}

/** The share of its energy that the wakes take from each turbine. */
export function lossesOf({ byTurbine, withoutWakes }: Energy): number[] {
  return byTurbine.map((energy) => Math.max(0, 1 - (energy * byTurbine.length) / withoutWakes));
}

/** Scratch space that is kept from one direction to the next, whose orders are nearly the same and so sort quickly. */
interface Work {
  readonly downwind: number[];
  readonly sideways: number[];
  /** By turbine and speed. A wake that does not dilute the thrust needs only the second. */
  readonly thrusts: Float64Array;
  readonly squaredSlowings: Float64Array;
}

/** What one direction adds to each turbine's mean power. All speeds share the work of finding who wakes whom. */
function meanPowers(
  layout: readonly Point[],
  { direction, speeds }: Inflow,
  { turbine, wake }: Model,
  work: Work,
): Float64Array {
  const { east, north } = headingOf(direction);
  const { downwind, sideways, thrusts, squaredSlowings } = work;
  const alongs = layout.map(({ x, y }) => x * east + y * north);
  const sides = layout.map(({ x, y }) => x * north - y * east);
  downwind.sort((a, b) => alongs[a] - alongs[b]);
  sideways.sort((a, b) => sides[a] - sides[b]);
  const places = new Int32Array(layout.length);
  for (let place = 0; place < places.length; place++) places[sideways[place]] = place;
  const { length: bins } = speeds;
  const powers = new Float64Array(layout.length);
  const squares = new Float64Array(bins);
  for (const own of downwind) {
    squares.fill(0);
    // No wake is wider here than that of the first turbine, so only a strip to either side can hold a source.
    const reach = wake.radius + wake.spread * (alongs[own] - alongs[downwind[0]]);
    let place = places[own];
    while (place > 0 && sides[own] - sides[sideways[place - 1]] < reach) place--;
    for (; place < sideways.length && sides[sideways[place]] - sides[own] < reach; place++) {
      const source = sideways[place];
      const along = alongs[own] - alongs[source];
      const across = sides[own] - sides[source];
      if (along < 0 || !isInWake(wake, along, across)) continue;
      const { dilution, weakening } = wake.profile(along, across);
      const weight = 1 / (weakening * weakening);
      const first = source * bins;
      if (dilution === 1) for (let bin = 0; bin < bins; bin++) squares[bin] += weight * squaredSlowings[first + bin];
      else for (let bin = 0; bin < bins; bin++) squares[bin] += weight * slowing(dilution * thrusts[first + bin]) ** 2;
    }
    let power = 0;
    for (let bin = 0; bin < bins; bin++) {
      const at = own * bins + bin;
      const ownSpeed = speeds[bin].speed * Math.max(0, 1 - Math.sqrt(squares[bin]));
      thrusts[at] = turbine.thrustCoefficient(ownSpeed);
      squaredSlowings[at] = slowing(thrusts[at]) ** 2;
      power += speeds[bin].probability * turbine.power(ownSpeed);
    }
    powers[own] = power;
  }
  return powers;
}
