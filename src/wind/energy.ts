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
/** In degrees. A large farm takes long to add up, and the errors of its many wakes cancel. */
const FIRST_STEP = { usual: 0.5, large: 2 };
const LARGE_FARM = 200;
const FINEST_STEP = 1 / 32;
/** Half of the 0.1 point that the manual promises. */
const SETTLED = 0.0005;

/** Spread directions are made finer until halving their step hardly moves the loss. */
export function energyOf(layout: readonly Point[], conditions: Conditions): Energy {
  const { rose, isExact } = conditions;
  const widest = rose.petals.reduce((most, { width }) => Math.max(most, width), 0);
  if (isExact || widest === 0) return yearlyEnergy(layout, exactInflows(rose), conditions);
  const at = (step: number): Energy => yearlyEnergy(layout, spreadInflows(rose.petals, step), conditions);
  let step = Math.min(layout.length > LARGE_FARM ? FIRST_STEP.large : FIRST_STEP.usual, widest);
  for (let energy = at(step); ; step /= 2) {
    const finer = at(step / 2);
    const change = Math.abs(finer.wakeLoss - energy.wakeLoss);
    if (change < SETTLED || step <= FINEST_STEP) return { ...energy, spread: { step, change } };
    energy = finer;
  }
}

/** Losses are taken at the hubs, and add as a root of a sum of squares. A turbine's thrust follows its own wind. */
export function yearlyEnergy(layout: readonly Point[], inflows: readonly Inflow[], { turbine, wake }: Model): Energy {
  const byTurbine = layout.map(() => 0);
  let withoutWakes = 0;
  for (const { direction, speeds } of inflows) {
    const turning = speeds.filter(({ speed }) => turbine.power(speed) !== 0 || turbine.thrustCoefficient(speed) !== 0);
    const alone = turning.reduce((sum, { speed, probability }) => sum + probability * turbine.power(speed), 0);
    withoutWakes += layout.length * alone * GWH_PER_KW_YEAR;
    const powers = meanPowers(layout, { direction, speeds: turning }, { turbine, wake });
    for (const [index, power] of powers.entries()) byTurbine[index] += power * GWH_PER_KW_YEAR;
  }
  const total = sumOf(byTurbine);
  return { total, byTurbine, withoutWakes, wakeLoss: withoutWakes > 0 ? 1 - total / withoutWakes : 0 };
}

/** The share of its energy that the wakes take from each turbine. */
export function lossesOf({ byTurbine, withoutWakes }: Energy): number[] {
  return byTurbine.map((energy) => Math.max(0, 1 - (energy * byTurbine.length) / withoutWakes));
}

/** What one direction adds to each turbine's mean power. All speeds share the work of finding who wakes whom. */
function meanPowers(layout: readonly Point[], { direction, speeds }: Inflow, { turbine, wake }: Model): Float64Array {
  const { east, north } = headingOf(direction);
  const order = layout
    .map(({ x, y }, index) => ({ index, along: x * east + y * north }))
    .sort((a, b) => a.along - b.along);
  const alongs = Float64Array.from(order, ({ along }) => along);
  const sides = Float64Array.from(order, ({ index }) => layout[index].x * north - layout[index].y * east);
  const { length: bins } = speeds;
  const powers = new Float64Array(layout.length);
  const squares = new Float64Array(bins);
  // By rank and speed. A wake that does not dilute the thrust needs only the second.
  const thrusts = new Float64Array(layout.length * bins);
  const slowings = new Float64Array(layout.length * bins);
  for (let rank = 0; rank < order.length; rank++) {
    squares.fill(0);
    for (let source = 0; source < rank; source++) {
      const along = alongs[rank] - alongs[source];
      const across = sides[rank] - sides[source];
      if (!isInWake(wake, along, across)) continue;
      const { dilution, weakening } = wake.profile(along, across);
      const weight = 1 / (weakening * weakening);
      for (let bin = 0; bin < bins; bin++) {
        const at = source * bins + bin;
        const loss = dilution === 1 ? slowings[at] : slowing(dilution * thrusts[at]);
        squares[bin] += weight * loss * loss;
      }
    }
    let power = 0;
    for (let bin = 0; bin < bins; bin++) {
      const at = rank * bins + bin;
      const ownSpeed = speeds[bin].speed * Math.max(0, 1 - Math.sqrt(squares[bin]));
      thrusts[at] = turbine.thrustCoefficient(ownSpeed);
      slowings[at] = slowing(thrusts[at]);
      power += speeds[bin].probability * turbine.power(ownSpeed);
    }
    powers[order[rank].index] = power;
  }
  return powers;
}
