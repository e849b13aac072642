/** The work's result, or the fallback if it throws. For questions to which any failure gives the same answer. */
export function orElse<T>(fallback: T, work: () => T): T {
  try {
    return work();
  } catch {
    return fallback;
  }
}
