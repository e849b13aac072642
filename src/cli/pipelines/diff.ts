import { few } from '../../base/few.js';
import { groupBy } from '../../base/group.js';
import { InputError } from '../../base/input-error.js';
import { keptRuns } from '../../evaluation/metrics/kept-runs.js';
import {
  changesInRuns,
  changesInTasks,
  type MetricChange,
  type MetricChanges,
} from '../../evaluation/metrics/metric-changes.js';
import { formatEstimate, formatTable, formatValue, tableOf, type Table } from '../../evaluation/report/tables.js';
import { changesBetween, type Change } from '../../runner/history/changes.js';
import type { PastRun } from '../../runner/history/past-run.js';
import type { RunHistory } from '../../runner/history/run-history.js';
import { show } from '../../runner/plan/record.js';
import type { CacheFlags } from './cache.js';
import { describeCommit, describeRun, openHistory } from './history.js';

/** Of one `evaluate` task, or of one stage with metrics. */
type Comparison = MetricChanges & { readonly source: string };

const MAX_SHOWN = 6;

export function diffCommand(
  given: string,
  first: string | undefined,
  second: string | undefined,
  flags: CacheFlags,
): void {
  const { history, pipeline } = openHistory(given, flags);
  const after = history.find(pipeline, second);
  const before =
    first === undefined
      ? history.ended(pipeline).findLast(({ number }) => number < after.number)
      : history.find(pipeline, first);
  if (!before) throw new InputError(`"${pipeline}" has only one run that has ended, so there is nothing to compare`);
  const [from, to] = [before, after].map((run) => ({ ...history.specOf(run), params: run.params }));
  const changes = changesBetween(from, to);
  const comparisons = comparisonsOf(before, after, history);
  if (flags.json) {
    const [one, other] = [before, after].map(({ number: run, name, status, git }) => ({ run, name, status, git }));
    const metrics = comparisons.flatMap(({ source, changes: own }) => own.map((change) => ({ source, ...change })));
    const unpaired = comparisons.flatMap(({ source, unpaired: own }) => own.map((text) => `${source}: ${text}`));
    return console.log(JSON.stringify({ first: one, second: other, changes, metrics, unpaired }));
  }
  const commits = [before, after].map((run) => describeCommit(run) || 'none');
  const unfinished = [before, after].filter(({ status }) => status !== 'complete');
  const heading = [
    `From ${describeRun(before)} to ${describeRun(after)} of "${pipeline}"`,
    ...unfinished.map(
      (run) =>
        `  ${describeRun(run)} ${run.status === 'failed' ? 'had failures' : 'did not finish'}, so its results are partial`,
    ),
    ...[before, after].flatMap((run) =>
      run.until.length > 0 ? `  ${describeRun(run)} went only up to ${run.until.join(', ')}` : [],
    ),
    ...(commits[0] === commits[1] ? [] : [`  commit: ${commits.join(' → ')}`]),
    ...(changes.length > 0 ? describeChanges(changes) : ['  No option, file or code changed.']),
  ];
  const parts = comparisons.length > 0 ? comparisons.map(describeComparison) : ['The runs have no metrics to compare.'];
  console.log([heading.join('\n'), ...parts].join('\n\n'));
}

function comparisonsOf(before: PastRun, after: PastRun, history: RunHistory): Comparison[] {
  if (!before.results || !after.results) return [];
  const sides = [before, after].map((run) => ({ run, ...history.resultsOf(run) }));
  const evaluated = new Set(sides.flatMap(({ details }) => Object.keys(details)));
  const measured = new Set(sides.flatMap((side) => side.measured.map(({ stage }) => stage)));
  return [
    ...[...measured].map((source) => {
      const [from, to] = sides.map((side) => side.measured.filter(({ stage }) => stage === source));
      return { source, ...changesInTasks(from, to) };
    }),
    ...[...evaluated].map((source) => {
      const [from, to] = sides.map(({ run, details }) =>
        Object.hasOwn(details, source) ? keptRuns.decode(history.textOf(run, details[source]), source).runs : [],
      );
      return { source, ...changesInRuns(from, to) };
    }),
  ];
}

function describeChanges(changes: readonly Change[]): string[] {
  return groupBy(changes, ({ stage, what }) => `${stage}/${what}`).flatMap((own) => {
    const lines = own.map((change) => `  ${change.stage ?? 'params'}: ${describeChange(change)}`);
    return own[0].what === 'file' && own.length > MAX_SHOWN
      ? [...lines.slice(0, MAX_SHOWN), `  ${own[0].stage}: and ${own.length - MAX_SHOWN} more files`]
      : lines;
  });
}

function describeChange({ what, name, before, after }: Change): string {
  const happened = (before === undefined && 'is new') || (after === undefined && 'is gone') || 'changed';
  if (what === 'code') return `the code of ${name} changed`;
  if (what === 'file') return `the file ${name} ${happened}`;
  if (what === 'stage' && happened !== 'changed') return `the stage ${happened}`;
  const shown = (value: unknown): string => {
    const values: unknown[] = what === 'option' || what === 'tool' ? [value ?? []].flat() : [value ?? 'unset'];
    const texts = values.map((each) =>
      typeof each === 'string' && !each.includes('\n') ? each : JSON.stringify(each),
    );
    return show(few(texts, MAX_SHOWN)) || 'unset';
  };
  return `${name} ${shown(before)} → ${shown(after)}`;
}

/** A metric that is the same on every instance is only counted. */
function describeComparison({ source, changes, unpaired }: Comparison): string {
  const moved = changes.filter(({ lower, higher }) => lower + higher > 0);
  const same = changes.length - moved.length;
  return [
    `${source}:`,
    ...(moved.length > 0 ? [formatTable(changesTable(moved))] : []),
    ...(same > 0 ? [`The same in every pair: ${same} of ${changes.length} figures.`] : []),
    ...unpaired.map((text) => `Not compared: ${text}.`),
  ].join('\n');
}

function changesTable(changes: readonly MetricChange[]): Table {
  const signed = (value: number): string => (value > 0 ? '+' : '') + Number(value.toPrecision(3));
  return tableOf(
    changes,
    [['of', ({ group, subject }) => [group, subject].filter(Boolean).join(' ') || 'all'], 'metric'],
    [
      ['before', ({ before }) => formatValue(before)],
      ['after', ({ after }) => formatValue(after)],
      ['change [95% interval]', ({ difference }) => formatEstimate(difference, signed)],
      ...(['lower', 'higher', 'pairs'] as const),
    ],
  );
}
