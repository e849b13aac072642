const SAME_SIGNAL_MS = 100;

/** The first Ctrl-C asks the work to stop. After the second, a solve does not wait for its solver. */
export function interruptions(): { stop: AbortSignal; abandon: AbortSignal } {
  const stop = new AbortController();
  const abandon = new AbortController();
  let stoppedAt = Infinity;
  const onSignal = (): void => {
    // One Ctrl-C comes twice if the process that started this one passes it on.
    if (performance.now() - stoppedAt > SAME_SIGNAL_MS) abandon.abort();
    stoppedAt = Math.min(stoppedAt, performance.now());
    stop.abort();
  };
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, onSignal);
  return { stop: stop.signal, abandon: abandon.signal };
}
