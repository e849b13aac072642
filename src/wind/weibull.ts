export interface Weibull {
  /** A, in m/s. */
  readonly scale: number;
  /** k. */
  readonly shape: number;
}

export const MIN_SHAPE = 0.3;
/** A constant speed would have an infinite shape. */
const MAX_SHAPE = 1000;

/** The distribution with this mean and mean cube. It keeps the wind's energy, and calms do it no harm. */
export function fitWeibull(mean: number, meanCube: number): Weibull {
  let low = MIN_SHAPE;
  let high = MAX_SHAPE;
  for (let step = 0; step < 60; step++) {
    const shape = Math.sqrt(low * high);
    if (gamma(1 + 3 / shape) / gamma(1 + 1 / shape) ** 3 > meanCube / mean ** 3) low = shape;
    else high = shape;
  }
  return withMean(mean, high);
}

export function withMean(mean: number, shape: number): Weibull {
  return { scale: mean / gamma(1 + 1 / shape), shape };
}

/** The mean of the speed to this power. */
export function momentOf({ scale, shape }: Weibull, power: number): number {
  return scale ** power * gamma(1 + power / shape);
}

export function shareBelow({ scale, shape }: Weibull, speed: number): number {
  return speed <= 0 ? 0 : 1 - Math.exp(-((speed / scale) ** shape));
}

export function speedAtShare({ scale, shape }: Weibull, share: number): number {
  return scale * (-Math.log(1 - share)) ** (1 / shape);
}

/** Stirling's series, after stepping up to where it is good to 1e-11. */
function gamma(x: number): number {
  if (x < 15) return gamma(x + 1) / x;
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return Math.sqrt((2 * Math.PI) / x) * (x / Math.E) ** x * Math.exp(series);
}
