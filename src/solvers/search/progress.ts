import type { Budget } from '../../base/budget.js';

/** The part of some work that is done after so many iterations, from 0 to 1. */
export type Progress = (iterations: number) => number;

/**
 * Tells which part of the slice has passed since this call: by its iterations if it counts those, or else by the clock.
 * It is 1 once the time is up or the search is cancelled.
 */
export function progressThrough(slice: Budget): Progress {
  const seconds = slice.remaining();
  return (iterations) => {
    const left = slice.remaining();
    if (left === 0) return 1;
    return Number.isFinite(slice.iterations) ? iterations / slice.iterations : 1 - left / seconds;
  };
}
