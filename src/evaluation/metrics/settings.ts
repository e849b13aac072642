import { groupBy } from '../../base/group.js';
import { InputError } from '../../base/input-error.js';
import type { Run, RunSettings } from '../../methods/clock.js';
import { bestByInstance } from './best-runs.js';
import { meanScoresOf } from './primal.js';

export type SettingsScore = RunSettings & Readonly<Record<'primalIntegral' | 'primalGap', number>>;

/** What a choice may minimise. The other decides a tie. */
export const CRITERIA = ['primalIntegral', 'primalGap'] as const;

/** The mean results of each way to solve that was tried, best first. */
export function scoreSettings(
  trials: readonly Run[],
  references: readonly Run[],
  by: (typeof CRITERIA)[number],
): SettingsScore[] {
  const best = bestByInstance([...trials, ...references]);
  const candidates = groupBy(trials, ({ settings }) => JSON.stringify(settings));
  const instancesOf = (runs: readonly Run[]): string =>
    [...new Set(runs.map(({ instance }) => instance))].sort().join();
  const scores = candidates.map((runs): SettingsScore => {
    const [{ settings, method }] = runs;
    if (!settings) throw new InputError(`the trials of "${method}" do not say how they were run`);
    if (instancesOf(runs) !== instancesOf(candidates[0]))
      throw new InputError(`the trials of ${describeSettings(settings)} are on other instances than the rest`);
    return { ...settings, ...meanScoresOf(runs, best) };
  });
  return scores.sort((a, b) => a[by] - b[by] || a.primalIntegral - b.primalIntegral || a.primalGap - b.primalGap);
}

export function describeSettings({ method, solver, steps, lookahead, fixRatio, radius }: RunSettings): string {
  const numbers = Object.entries({ steps, lookahead, fixRatio, radius }).filter(([, value]) => value !== undefined);
  return [method, ...numbers.map(([name, value]) => `${name}=${value}`), `with ${solver}`].join(' ');
}
