import type { WakeName } from './wake-names.js';

/** One turbine's wake. Distances are in metres from its hub, and `downwind` is above 0. */
export interface Wake {
  readonly name: WakeName;
  /** Jensen's radius, or the Gaussian's deviation, is `width + growth · downwind`. */
  readonly width: number;
  readonly growth: number;
  /** The loss is 0, or too small to count, further across than `radius + spread · downwind`. */
  readonly radius: number;
  readonly spread: number;
  /** The share of the wind's speed that is lost within that reach. */
  loss(downwind: number, across: number, thrustCoefficient: number): number;
  /** The same for any thrust coefficient C: the loss is `slowing(dilution · C) / weakening`. */
  profile(downwind: number, across: number): { dilution: number; weakening: number };
}

/** Jensen's is the usual one offshore. The Gaussian's is that of IEA Wind Task 37. */
const DEFAULT_GROWTH: Readonly<Record<WakeName, number>> = { jensen: 0.05, gaussian: 0.0324555 };
/** There a Gaussian wake has fallen to 2e-8 of its peak. */
const MAX_DEVIATIONS = 6;

export function wakeOf(name: WakeName, diameter: number, growth: number = DEFAULT_GROWTH[name]): Wake {
  const [width, reach] = name === 'jensen' ? [diameter / 2, 1] : [diameter / Math.sqrt(8), MAX_DEVIATIONS];
  const profile: Wake['profile'] = (downwind, across) => {
    if (name === 'jensen') return { dilution: 1, weakening: (1 + (growth * downwind) / width) ** 2 };
    const deviation = growth * downwind + width;
    const narrowness = width / deviation;
    const offset = across / deviation;
    return { dilution: narrowness * narrowness, weakening: Math.exp(0.5 * offset * offset) };
  };
  return {
    name,
    width,
    growth,
    radius: reach * width,
    spread: reach * growth,
    profile,
    loss(downwind, across, thrust) {
      const { dilution, weakening } = profile(downwind, across);
      return slowing(dilution * thrust) / weakening;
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
export function slowing(thrustCoefficient: number): number {
  return thrustCoefficient < 1 ? 1 - Math.sqrt(1 - thrustCoefficient) : 1;
}
