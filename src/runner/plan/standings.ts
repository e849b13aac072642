import { groupBy } from '../../base/group.js';
import { InputError, suggest } from '../../base/input-error.js';
import { meanOf } from '../../base/mean.js';
import { getOrCompute, remembered } from '../../base/remembered.js';
import type { Cache, Entry } from '../cache/cache.js';
import type { Halving } from '../spec/halving.js';
import type { Labels, Metrics } from '../stage.js';
import type { Results } from './results.js';
import type { Rung, Task, Trial } from './task.js';

/** How one setting did in a rung. */
export interface Standing {
  readonly setting: Labels;
  readonly tasks: readonly Task[];
  /** The mean over its instances and seeds. It has none if one of those failed or gave no finite value. */
  readonly score?: number;
  readonly isPromoted: boolean;
}

const promotedIn = remembered(
  (ranked: Standing[]) => new Set(ranked.flatMap((each) => (each.isPromoted ? each.tasks : []))),
);

/** Ranks the settings of each rung. A ranking depends on cached results alone, so every run comes to the same. */
export class Standings {
  private readonly rankings = new Map<Rung, Standing[] | undefined>();

  constructor(
    private readonly results: Results,
    private readonly cache: Cache,
  ) {}

  /** Best first, and in the order of the sweep where they tie. Nothing if a trial never ran, or all failed. */
  of(rung: Rung): Standing[] | undefined {
    return getOrCompute(this.rankings, rung, () => this.rank(rung));
  }

  /** Whether the trial goes on to the next rung, if that can be told. */
  isPromoted(task: Task): boolean | undefined {
    const ranked = this.of((task.trial as Trial).rung);
    return ranked && promotedIn(ranked).has(task);
  }

  private rank({ tasks, isLast }: Rung): Standing[] | undefined {
    const { results } = this;
    const entered = tasks.filter((task) => !results.isPruned(task));
    const finished = entered.filter((task) => results.entryOf(task));
    const isDecided = entered.every((task) => results.entryOf(task) ?? results.failureBehind(task) === task);
    if (entered.length === 0) return [];
    if (!isDecided || finished.length === 0) return undefined;
    const { metric, isMaximised, factor } = tasks[0].stage.halving as Halving;
    const metrics = this.metricsOf(finished);
    const settings = groupBy(entered, ({ trial }) => JSON.stringify(trial?.setting)).map((own) => {
      const score = meanOf(own.map((task) => metrics.get(task)?.[metric] ?? NaN));
      return { setting: (own[0].trial as Trial).setting, tasks: own, score: Number.isNaN(score) ? undefined : score };
    });
    const scored = settings.filter(({ score }) => score !== undefined);
    const names = [...new Set([...metrics.values()].flatMap((each) => Object.keys(each)))];
    if (!names.includes(metric)) {
      const hint = names.length > 0 ? suggest(metric, names) : 'They measure nothing.';
      throw new InputError(`halving: no trial has a finite metric "${metric}". ${hint}`);
    }
    if (scored.length === 0) return undefined;
    scored.sort((a, b) => (isMaximised ? -1 : 1) * (Number(a.score) - Number(b.score)));
    const places = isLast ? 0 : Math.min(scored.length, Math.ceil(settings.length / factor));
    const unscored = settings.filter(({ score }) => score === undefined);
    return [...scored, ...unscored].map((each, place) => ({ ...each, isPromoted: place < places }));
  }

  private metricsOf(tasks: readonly Task[]): Map<Task, Metrics> {
    const { definition } = tasks[0].stage;
    const entries = tasks.map((task) => this.results.entryOf(task) as Entry);
    const compared = definition.compare?.(
      entries.map(({ output }) => this.cache.objects.read(output.hash, definition.output)),
    );
    return new Map(tasks.map((task, k) => [task, { ...entries[k].metrics, ...compared?.[k] }]));
  }
}
