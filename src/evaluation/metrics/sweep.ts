import { groupBy } from '../../base/group.js';
import { meanOf, sampleDeviationOf } from '../../base/mean.js';
import { type Attempt } from './attempts.js';
import type { RunScore, SweepRow } from './evaluation.js';

const isSeed = (option: string): boolean => /(^|-)seed$/.test(option);
/** Labels that name the method or the instance, and no parameter. */
const OTHER_LABELS = ['split', 'method', 'loss', 'name', 'strategy'];

/** A row for each setting of the swept options, with the mean and the standard deviation over its seeds. */
export function sweepOf(scores: ReadonlyMap<Attempt, RunScore>): SweepRow[] {
  const rows = groupBy([...scores.keys()], ({ group, run }) => JSON.stringify([group, run.method])).flatMap(
    (attempts) => {
      const options = [...new Set(attempts.flatMap(({ settings }) => Object.keys(settings)))];
      const swept = options.filter(
        (option) =>
          !OTHER_LABELS.includes(option) &&
          attempts.some(({ settings }) => settings[option] !== attempts[0].settings[option]),
      );
      const valuesOf = (attempt: Attempt, ofSeeds: boolean): [string, Attempt['settings'][string]][] =>
        swept.filter((option) => isSeed(option) === ofSeeds).map((option) => [option, attempt.settings[option]]);
      return groupBy(attempts, (attempt) => JSON.stringify(valuesOf(attempt, false))).map((setting) => {
        const bySeed = groupBy(setting, (attempt) => JSON.stringify(valuesOf(attempt, true)));
        const over = (figure: (score: RunScore) => number): number[] =>
          bySeed.map((runs) => meanOf(runs.map((run) => figure(scores.get(run) as RunScore))));
        const gaps = over((score) => score.primal_gap);
        const integrals = over((score) => score.primal_integral);
        return {
          group: setting[0].group,
          method: setting[0].run.method,
          parameters: Object.fromEntries(valuesOf(setting[0], false)),
          seeds: bySeed.length,
          primal_gap: meanOf(gaps),
          primal_gap_sd: sampleDeviationOf(gaps),
          primal_integral: meanOf(integrals),
          primal_integral_sd: sampleDeviationOf(integrals),
          feasible_rate: meanOf(over((score) => Number(score.objective !== null))),
        };
      });
    },
  );
  const isSweep = rows.some(({ parameters, seeds }) => seeds > 1 || Object.keys(parameters).length > 0);
  return isSweep
    ? rows.sort(
        (a, b) => Number(a.group > b.group) - Number(a.group < b.group) || a.primal_integral - b.primal_integral,
      )
    : [];
}
