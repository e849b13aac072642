import { groupBy } from '../../base/group.js';
import { labelsWhere } from '../../base/labels.js';
import { meanOf, sampleDeviationOf } from '../../base/mean.js';
import { isSeed } from '../../base/seeds.js';

export type Labels = Readonly<Record<string, string | number | boolean>>;

/** One run or task, with the numbers that it gave. */
export interface Observation {
  readonly labels: Labels;
  readonly metrics: Readonly<Record<string, number | undefined>>;
}

/** The mean over a setting's seeds, and their standard deviation, which one seed does not have. */
export interface Spread {
  readonly mean: number;
  readonly deviation: number | null;
}

export interface Averages {
  readonly seeds: number;
  readonly metrics: Readonly<Record<string, Spread>>;
}

/** Averages one setting's observations. A metric that any of them lacks is left out, as the mean of the rest is biased. */
export function averagesOf(observations: readonly Observation[]): Averages {
  const bySeed = groupBy(observations, ({ labels }) => JSON.stringify(labelsWhere(labels, isSeed)));
  const names = Object.keys(observations[0].metrics).filter((name) =>
    observations.every(({ metrics }) => metrics[name] !== undefined),
  );
  const spreads = names.map((name) => {
    const means = bySeed.map((own) => meanOf(own.map(({ metrics }) => metrics[name] as number)));
    return [name, { mean: meanOf(means), deviation: sampleDeviationOf(means) }] as const;
  });
  return { seeds: bySeed.length, metrics: Object.fromEntries(spreads) };
}
