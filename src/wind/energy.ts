import type { Point } from './area.js';
import type { Inflow } from './inflow.js';
import type { Turbine } from './turbine.js';
import { headingOf, isInWake, type Wake } from './wakes.js';

/** All that a layout's energy depends on, besides the layout. */
export interface Conditions {
  readonly inflows: readonly Inflow[];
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
}

const GWH_PER_KW_YEAR = 8760 / 1e6;

/** Losses are taken at the hubs, and add as a root of a sum of squares. A turbine's thrust follows its own wind. */
export function yearlyEnergy(layout: readonly Point[], { inflows, turbine, wake }: Conditions): Energy {
  const byTurbine = layout.map(() => 0);
  const thrusts = layout.map(() => 0);
  let withoutWakes = 0;
  for (const { direction, speeds } of inflows) {
    const inOrder = fromUpwind(layout, direction, wake);
    for (const { speed, probability } of speeds) {
      withoutWakes += layout.length * probability * turbine.power(speed) * GWH_PER_KW_YEAR;
      for (const { index, sources } of inOrder) {
        let squares = 0;
        for (const { source, downwind, across } of sources)
          squares += wake.loss(downwind, across, thrusts[source]) ** 2;
        const ownSpeed = speed * Math.max(0, 1 - Math.sqrt(squares));
        thrusts[index] = turbine.thrustCoefficient(ownSpeed);
        byTurbine[index] += probability * turbine.power(ownSpeed) * GWH_PER_KW_YEAR;
      }
    }
  }
  const total = byTurbine.reduce((sum, energy) => sum + energy, 0);
  return { total, byTurbine, withoutWakes, wakeLoss: withoutWakes > 0 ? 1 - total / withoutWakes : 0 };
}

interface Exposure {
  readonly index: number;
  /** The turbines in whose wakes it stands. */
  readonly sources: readonly { source: number; downwind: number; across: number }[];
}

function fromUpwind(layout: readonly Point[], direction: number, wake: Wake): Exposure[] {
  const { east, north } = headingOf(direction);
  const turned = layout
    .map(({ x, y }, index) => ({ index, along: x * east + y * north, side: x * north - y * east }))
    .sort((a, b) => a.along - b.along);
  return turned.map(({ index, along, side }, rank) => ({
    index,
    sources: turned
      .slice(0, rank)
      .filter((other) => isInWake(wake, along - other.along, side - other.side))
      .map((other) => ({ source: other.index, downwind: along - other.along, across: side - other.side })),
  }));
}
