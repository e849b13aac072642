import type { WakeName } from './wake-names.js';

/** One turbine's wake. Distances are in metres from its hub, and `downwind` is above 0. */
export interface Wake {
  /** The loss is 0, or too small to count, further across than `radius + spread · downwind`. */
  readonly radius: number;
  readonly spread: number;
  /** The share of the wind's speed that is lost within that reach. */
  loss(downwind: number, across: number, thrustCoefficient: number): number;
}

/** Jensen's is the usual one offshore. The Gaussian's is that of IEA Wind Task 37. */
const DEFAULT_GROWTH: Readonly<Record<WakeName, number>> = { jensen: 0.05, gaussian: 0.0324555 };
/** There a Gaussian wake has fallen to 2e-8 of its peak. */
const MAX_DEVIATIONS = 6;

export function wakeOf(name: WakeName, diameter: number, growth: number = DEFAULT_GROWTH[name]): Wake {
  if (name === 'jensen') {
    const radius = diameter / 2;
    return {
      radius,
      spread: growth,
      loss: (downwind, _across, thrust) => slowing(thrust) / (1 + (growth * downwind) / radius) ** 2,
    };
  }
  const firstDeviation = diameter / Math.sqrt(8);
  return {
    radius: MAX_DEVIATIONS * firstDeviation,
    spread: MAX_DEVIATIONS * growth,
    loss(downwind, across, thrust) {
      const deviation = growth * downwind + firstDeviation;
      const narrowness = firstDeviation / deviation;
      const offset = across / deviation;
      return slowing(thrust * narrowness * narrowness) * Math.exp(-0.5 * offset * offset);
    },
  };
}

/** Whether a point lies in the wake of whichever of two turbines is upwind. One straight across is in neither. */
export function isInWake({ radius, spread }: Wake, along: number, across: number): boolean {
  const downwind = Math.abs(along);
  return Math.abs(across) < radius + spread * downwind && downwind > 1e-6;
}

/** The east and north parts of the way in which a wind from this direction blows. */
export function headingOf(direction: number): { east: number; north: number } {
  const radians = (direction * Math.PI) / 180;
  return { east: -Math.sin(radians), north: -Math.cos(radians) };
}

/** Momentum theory has no answer above a coefficient of 1, which real curves reach in light wind. */
function slowing(thrustCoefficient: number): number {
  return 1 - Math.sqrt(Math.max(0, 1 - thrustCoefficient));
}
