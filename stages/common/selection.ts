import { few } from '../../src/base/few.js';
import { formatCsv } from '../../src/base/files/csv.js';
import { InputError } from '../../src/base/input-error.js';
import { isSeed } from '../../src/base/seeds.js';
import { bestByInstance } from '../../src/evaluation/metrics/best-runs.js';
import { meanScoresOf } from '../../src/evaluation/metrics/primal.js';
import { columnsOf, type CRITERIA } from '../../src/evaluation/metrics/settings.js';
import { missingCsv } from '../../src/evaluation/report/partial.js';
import type { Run, RunSettings } from '../../src/methods/clock.js';
import { many, maybe, type Gathered, type InputSpec, type TaskContext } from '../../src/runner/stage.js';
import { run } from './artifacts.js';
import { refuseTestInstances } from './splits.js';

// The choice among timed trials. `select-settings` makes it over all settings, and `select-fix-ratio` over one.

type Criterion = (typeof CRITERIA)[number];

interface Selection<Setting> {
  /** Of equals, the earlier one wins. */
  readonly candidates: readonly { readonly setting: Setting; readonly runs: readonly Run[] }[];
  readonly references?: readonly Gathered<Run>[];
  readonly by: Criterion;
  readonly describe: (setting: Setting) => string;
}

/** An input of trials. A task gathers their seeds, and all values of the swept options that it chooses. */
export function trialsOver(isChosen: (option: string) => boolean): InputSpec<readonly Gathered<Run>[]> {
  return many(run, {
    pools: ({ name, isDirect }) => isDirect && (isChosen(name) || isSeed(name)),
    isLabelled: true,
    refuses: refuseTestInstances,
  });
}

/** Longer runs, which count only towards the best known values. */
export const references = /* @__PURE__ */ maybe(/* @__PURE__ */ many(run, { pools: ({ isDirect }) => isDirect }));

/** Each setting with its mean scores, best first. It leaves them in scores.csv, and the best in the stage's table. */
export function rank<Setting extends Partial<RunSettings>>(
  selection: Selection<Setting>,
  context: TaskContext,
): (Setting & Record<Criterion, number>)[] {
  const { references: longer = [], by } = selection;
  const candidates = comparable(selection, context);
  const best = bestByInstance([...candidates.flatMap(({ runs }) => runs), ...longer.map(({ load }) => load())]);
  const scores = candidates
    .map(({ setting, runs }) => ({ ...setting, ...meanScoresOf(runs, best) }))
    .sort((a, b) => a[by] - b[by] || a.primalIntegral - b.primalIntegral || a.primalGap - b.primalGap);
  const rows = scores.map(columnsOf);
  context.report(rows[0]);
  context.publish('scores.csv', formatCsv(rows));
  return scores;
}

/** The candidates that ran on the same instances. After a failure the others drop out; without one they are a fault. */
function comparable<Setting>(
  { candidates, describe }: Selection<Setting>,
  { missing }: TaskContext,
): Selection<Setting>['candidates'] {
  const instances = candidates.map(({ runs }) => [...new Set(runs.map(({ instance }) => instance))].sort());
  const most = instances.reduce((best, each) => (each.length > best.length ? each : best)).join();
  const odd = candidates.filter((_, k) => instances[k].join() !== most);
  if (odd.length > 0 && missing.length === 0)
    throw new InputError(`the trials of ${describe(odd[0].setting)} are on other instances than the rest`);
  return candidates.filter((candidate) => !odd.includes(candidate));
}

/** Tells the user of a choice, and of the tasks that it had to do without. */
export function announce(choice: string, { missing, note, publish }: TaskContext): void {
  if (missing.length === 0) return note(choice);
  const failed = few([...new Set(missing.map(({ failed: id }) => id))]);
  note(`PARTIAL: ${choice}, without ${failed}, which failed`);
  publish('missing.csv', missingCsv(missing));
}
