/** Gaps from a tenth of a percent to 1 matter alike, and 0 is common. So the scale is logarithmic down to this. */
const LINEAR_BELOW = 0.0005;

export const GAP_SCALE = {
  type: 'symlog',
  constant: LINEAR_BELOW,
  domain: [0, 1],
  ticks: [0, 0.001, 0.01, 0.1, 1],
  tickFormat: formatGap,
} as const;

/** From 0 for no gap to 1 for a gap of 1. */
export function placeOfGap(gap: number): number {
  return Math.log1p(gap / LINEAR_BELOW) / Math.log1p(1 / LINEAR_BELOW);
}

/** In percent, to two digits. */
export function formatGap(gap: number): string {
  if (gap > 0 && gap < 1e-5) return '<0.001%';
  return `${Number((100 * gap).toPrecision(2))}%`;
}
