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
const FIRST_STEP = 0.5;
const FINEST_STEP = 1 / 32;
/** Half of the 0.1 point that the manual promises. */
const SETTLED = 0.0005;

/** Spread directions are made finer until halving their step hardly moves the loss. */
export function energyOf(layout: readonly Point[], conditions: Conditions): Energy {
  const { rose, isExact } = conditions;
  const widest = rose.petals.reduce((most, { width }) => Math.max(most, width), 0);
  if (isExact || widest === 0) return yearlyEnergy(layout, exactInflows(rose), conditions);
  const at = (step: number): Energy => yearlyEnergy(layout, spreadInflows(rose.petals, step), conditions);
  let step = Math.min(FIRST_STEP, widest);
  for (let energy = at(step); ; step /= 2) {
    const finer = at(step / 2);
    const change = Math.abs(finer.wakeLoss - energy.wakeLoss);
    if (change < SETTLED || step <= FINEST_STEP) return { ...energy, spread: { step, change } };
    energy = finer;
  }
}

/** Losses are taken at the hubs, and add as a root of a sum of squares. A turbine's thrust follows its own wind. */
export function yearlyEnergy(
  layout: readonly Point[],
  inflows: readonly Inflow[],
  { turbine, wake }: Pick<Conditions, 'turbine' | 'wake'>,
): Energy {
  const byTurbine = layout.map(() => 0);
  const thrusts = new Float64Array(layout.length);
  let withoutWakes = 0;
  for (const { direction, speeds } of inflows) {
    const inOrder = fromUpwind(layout, direction, wake);
    for (const { speed, probability } of speeds) {
      const freePower = turbine.power(speed);
      const freeThrust = turbine.thrustCoefficient(speed);
      if (freePower === 0 && freeThrust === 0) continue;
      withoutWakes += layout.length * probability * freePower * GWH_PER_KW_YEAR;
      for (const { index, sources } of inOrder) {
        let squares = 0;
        for (const { source, dilution, strength } of sources) {
          const loss = strength * slowing(dilution * thrusts[source]);
          squares += loss * loss;
        }
        const ownSpeed = speed * Math.max(0, 1 - Math.sqrt(squares));
        thrusts[index] = squares === 0 ? freeThrust : turbine.thrustCoefficient(ownSpeed);
        byTurbine[index] += probability * (squares === 0 ? freePower : turbine.power(ownSpeed)) * GWH_PER_KW_YEAR;
      }
    }
  }
  const total = byTurbine.reduce((sum, energy) => sum + energy, 0);
  return { total, byTurbine, withoutWakes, wakeLoss: withoutWakes > 0 ? 1 - total / withoutWakes : 0 };
}

/** The share of its energy that the wakes take from each turbine. */
export function lossesOf({ byTurbine, withoutWakes }: Energy): number[] {
  return byTurbine.map((energy) => Math.max(0, 1 - (energy * byTurbine.length) / withoutWakes));
}

interface Exposure {
  readonly index: number;
  /** The turbines in whose wakes it stands. */
  readonly sources: readonly { source: number; dilution: number; strength: number }[];
}

function fromUpwind(layout: readonly Point[], direction: number, wake: Wake): Exposure[] {
  const { east, north } = headingOf(direction);
  const turned = layout
    .map(({ x, y }, index) => ({ index, along: x * east + y * north, side: x * north - y * east }))
    .sort((a, b) => a.along - b.along);
  return turned.map(({ index, along, side }, rank) => {
    const sources = [];
    for (let k = 0; k < rank; k++) {
      const other = turned[k];
      if (!isInWake(wake, along - other.along, side - other.side)) continue;
      const { dilution, weakening } = wake.profile(along - other.along, side - other.side);
      sources.push({ source: other.index, dilution, strength: 1 / weakening });
    }
    return { index, sources };
  });
}
