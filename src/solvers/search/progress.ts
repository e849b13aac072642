import type { Budget } from '../../base/budget.js';

/** Tells which part of the slice has passed since this call: by its iterations if it counts those, or else by the clock. */
export function progressThrough(slice: Budget): (iterations: number) => number {
  if (Number.isFinite(slice.iterations)) return (iterations) => iterations / slice.iterations;
  const startedAt = slice.elapsed();
  const seconds = slice.remaining();
  return () => (seconds > 0 ? (slice.elapsed() - startedAt) / seconds : 1);
}
