import { InputError } from '../../base/input-error.js';
import type { Run } from '../../methods/clock.js';
import { bestByInstance } from './best-runs.js';
import { meanScoresOf } from './primal.js';

export type FixRatioScore = Readonly<Record<'fixRatio' | 'primalIntegral' | 'primalGap', number>>;

/** The mean results of each fix ratio that was tried, lowest primal integral first. */
export function scoreFixRatios(trials: readonly Run[], references: readonly Run[]): FixRatioScore[] {
  const methods = [...new Set(trials.map(({ method }) => method))];
  if (methods.length > 1)
    throw new InputError(`the trials are of several methods (${methods.join(', ')}); expected one`);
  const best = bestByInstance([...trials, ...references]);
  const scores = [...new Set(trials.map(({ fixRatio }) => fixRatio))].map((fixRatio) => {
    if (fixRatio === undefined) throw new InputError(`the method "${methods[0]}" has no fix ratio to choose`);
    const runs = trials.filter((run) => run.fixRatio === fixRatio);
    return { fixRatio, ...meanScoresOf(runs, best) };
  });
  return scores.sort((a, b) => a.primalIntegral - b.primalIntegral || a.fixRatio - b.fixRatio);
}
