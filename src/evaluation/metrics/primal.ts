import { meanOf } from '../../base/mean.js';
import type { Run, TracePoint } from '../../methods/clock.js';

/** |v − v*| / max(|v|, |v*|); 1 with no solution or with opposite signs. */
export function primalGap(objective: number | undefined, reference: number): number {
  if (objective === undefined || objective * reference < 0) return 1;
  if (objective === reference) return 0;
  return Math.abs(objective - reference) / Math.max(Math.abs(objective), Math.abs(reference));
}

export function gapAt(trace: readonly TracePoint[], reference: number, time: number): number {
  return primalGap(trace.findLast((point) => point.time <= time)?.objective, reference);
}

/** The area under the primal gap from time 0 to the horizon. */
export function primalIntegral(trace: readonly TracePoint[], reference: number, horizon: number): number {
  let area = 0;
  let since = 0;
  let gap = 1;
  for (const { time, objective } of trace) {
    if (time > horizon) break;
    area += gap * (time - since);
    since = time;
    gap = primalGap(objective, reference);
  }
  return area + gap * (horizon - since);
}

/** The means over runs, each at its own time limit and against the best value of its instance. */
export function meanScoresOf(
  runs: readonly Run[],
  best: ReadonlyMap<string, number>,
): Record<'primalIntegral' | 'primalGap', number> {
  const mean = (metric: typeof gapAt): number =>
    meanOf(runs.map((run) => metric(run.trace, best.get(run.instance) ?? 0, run.timeLimit)));
  return { primalIntegral: mean(primalIntegral), primalGap: mean(gapAt) };
}
