import { groupBy } from '../../../base/group.js';
import { InputError, suggest } from '../../../base/input-error.js';
import { describeLabels, labelsWhere, varyingIn } from '../../../base/labels.js';
import { isSeed } from '../../../base/seeds.js';
import type { Provenance, ProvenanceTask } from '../../../runner/provenance.js';
import { averagesOf, type Averages, type Labels, type Spread } from '../../metrics/repeats.js';
import { ORIGIN_LABELS } from '../../metrics/sweep.js';
import type { ReportTable, Section } from '../section.js';
import { MEANING_OF_PLOTS, sweepPlots } from '../charts/sweep-plots.js';
import { formatValue } from '../tables.js';

/** The metrics by which a best setting is named. */
export interface Goals {
  readonly minimise?: readonly string[];
  readonly maximise?: readonly string[];
}

interface Setting extends Averages {
  readonly parameters: Labels;
  /** Its budget in successive halving. */
  readonly budget: Labels;
  /** Whether it has the full budget and no task fewer than the others, so that it can be the best. */
  readonly isComplete: boolean;
}

const ALWAYS_MINIMISED = ['brier'];

/** A section for each stage whose tasks measured something, and each data set of it. */
export function metricsSections({ stages }: Provenance, goals: Goals): (Section & { bestSettings: string[] })[] {
  const tasks = stages.flatMap((stage) => stage.tasks);
  const known = [...new Set(tasks.flatMap(({ metrics = {} }) => Object.keys(metrics)))];
  const goalMetrics = [...(goals.minimise ?? []), ...(goals.maximise ?? [])];
  const unknown = goalMetrics.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`no task behind the report has the metric "${unknown}". ${suggest(unknown, known)}`);
  // Settings are compared only on the same instances.
  const instanceLabels = new Set(
    tasks.flatMap(({ phase, labels }) => (phase === 'instances' ? Object.keys(labels) : [])),
  );
  const isData = (name: string): boolean => (instanceLabels.has(name) || ORIGIN_LABELS.includes(name)) && !isSeed(name);
  const dataOf = ({ labels }: ProvenanceTask): string =>
    describeLabels(labelsWhere(labels, (name) => isData(name) && name !== 'instance'));
  const parts = stages
    .filter((stage) => stage.tasks.some(({ metrics }) => metrics))
    .flatMap(({ kind, tasks: own }) =>
      groupBy(own, dataOf).map((set) => ({ kind, data: dataOf(set[0]), settings: settingsOf(set, isData) })),
    )
    .filter(({ kind, settings }) => kind !== 'train' || settings.length > 1);
  return parts.map(({ kind, data, settings }, k) => {
    const title = [kind, data].filter(Boolean).join(', ');
    const points = settings.map((setting) => ({ ...setting, series: describeLabels(setting.budget) || kind }));
    const figures = sweepPlots(title, `plots/metrics-${k + 1}-`, points);
    const extremes = extremesOf(settings, [...new Set([...goalMetrics, ...metricsIn(settings)])], goals);
    const remarks = [...extremes, ...(figures.length > 0 ? [MEANING_OF_PLOTS] : [])];
    const withData = (sentence: string): string => (data ? `${data}: ${sentence}` : sentence);
    const bestSettings = extremesOf(settings, goalMetrics, goals).map(withData);
    const tables = [metricsTable(settings, k + 1)];
    return { heading: `Metrics of ${title}`, findings: extremes.map(withData), tables, remarks, figures, bestSettings };
  });
}

function settingsOf(tasks: readonly ProvenanceTask[], isData: (name: string) => boolean): Setting[] {
  const budgetOf = ({ rung }: ProvenanceTask): Labels => (rung ? { [rung.option]: rung.budget } : {});
  const parametersOf = ({ labels, rung }: ProvenanceTask): Labels =>
    labelsWhere(labels, (name) => !isData(name) && !isSeed(name) && name !== rung?.option);
  const settings = groupBy(tasks, (task) => JSON.stringify([parametersOf(task), budgetOf(task)]));
  const mostTasks = Math.max(...settings.map(({ length }) => length));
  const fullBudget = tasks.reduce((most, { rung }) => Math.max(most, rung?.budget ?? 0), 0);
  return settings.map((own) => ({
    parameters: parametersOf(own[0]),
    budget: budgetOf(own[0]),
    isComplete: own.length === mostTasks && (own[0].rung?.budget ?? 0) === fullBudget,
    ...averagesOf(own.map(({ labels, metrics = {} }) => ({ labels, metrics }))),
  }));
}

/** Sentences on the best setting by each metric. For a metric without a goal, they name the lowest and the highest. */
function extremesOf(
  settings: readonly Setting[],
  names: readonly string[],
  { minimise = [], maximise = [] }: Goals,
): string[] {
  const varying = varyingIn(settings.map(({ parameters }) => parameters));
  return names.flatMap((metric) => {
    const ranked = settings
      .filter(({ isComplete, metrics }) => isComplete && metric in metrics)
      .sort((a, b) => a.metrics[metric].mean - b.metrics[metric].mean);
    if (ranked.length === 0 || varying.length === 0) return [];
    const [lowest, highest] = [ranked[0], ranked[ranked.length - 1]].map(
      ({ parameters, metrics }) =>
        `${describeLabels(labelsWhere(parameters, (name) => varying.includes(name)))} (${formatSpread(metrics[metric])})`,
    );
    if (maximise.includes(metric)) return `By ${metric}, the best setting is ${highest}.`;
    if ([...minimise, ...ALWAYS_MINIMISED].includes(metric)) return `By ${metric}, the best setting is ${lowest}.`;
    return lowest === highest ? [] : `${metric} is lowest with ${lowest}, and highest with ${highest}.`;
  });
}

function metricsTable(settings: readonly Setting[], number: number): ReportTable {
  const labelled = settings.map(({ parameters, budget }) => ({ ...parameters, ...budget }));
  const names = [...new Set(labelled.flatMap((labels) => Object.keys(labels)))];
  const metrics = metricsIn(settings);
  const titleOf = (metric: string): string => ([...names, 'seeds'].includes(metric) ? `reported-${metric}` : metric);
  return {
    name: `metrics-${number}`,
    caption: 'The mean of each setting over its instances and seeds, with the standard deviation over its seeds.',
    table: {
      header: [...names, 'seeds', ...metrics.map(titleOf)],
      wordColumns: names.length,
      rows: settings.map((setting, k) => [
        ...names.map((name) => formatValue(labelled[k][name])),
        String(setting.seeds),
        ...metrics.map((metric) => (metric in setting.metrics ? formatSpread(setting.metrics[metric]) : '-')),
      ]),
    },
    records: settings.map(({ seeds, metrics: own }, k) => {
      const figures = Object.entries(own).flatMap(([metric, { mean, deviation }]) => [
        [titleOf(metric), mean] as const,
        [`${titleOf(metric)}_sd`, deviation] as const,
      ]);
      return { ...labelled[k], seeds, ...Object.fromEntries(figures) };
    }),
  };
}

function metricsIn(settings: readonly Setting[]): string[] {
  return [...new Set(settings.flatMap(({ metrics }) => Object.keys(metrics)))];
}

function formatSpread({ mean, deviation }: Spread): string {
  return formatValue(mean) + (deviation === null ? '' : ` ± ${Number(deviation.toPrecision(2))}`);
}
