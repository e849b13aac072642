import { onTestFinished, vi } from 'vitest';

/** For the rest of the test, time passes only when the clock is read. So a time limit gives the same run on any machine. */
export function useTickingClock(millisecondsPerRead = 1) {
  let now = 0;
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => (now += millisecondsPerRead));
  onTestFinished(() => spy.mockRestore());
}

/** For the rest of the test, the clock is ahead by so much. */
export function skipTime(seconds) {
  const now = performance.now.bind(performance);
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now() + 1000 * seconds);
  onTestFinished(() => spy.mockRestore());
}
