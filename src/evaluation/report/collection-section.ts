import { byKey, groupBy } from '../../base/group.js';
import { meanOf } from '../../base/mean.js';
import type { PastStage, PastTask } from '../../runner/provenance.js';
import { describeLabels, type Past } from './provenance.js';
import type { Section } from './section.js';
import { percent } from './tables.js';

/** The method that each kind of stage collects by. */
const METHODS: Readonly<Record<string, string | undefined>> = {
  'randomized-relax-search': 'randomized-relax-search',
  'solver-pool': 'solver',
};

/** The paper's Table 1. */
export function collectionSection({ stages }: Past): Section {
  const collections = stages.flatMap((stage) => {
    const [method, relaxing] = [METHODS[stage.kind], secondsOfRelaxing(stage, stages)];
    return method ? stage.tasks.map((task) => ({ ...task, method, seconds: task.coreSeconds + relaxing(task) })) : [];
  });
  const records = groupBy(collections, ({ labels }) => String(labels.group))
    .flatMap((own) => groupBy(own, ({ method }) => method))
    .flatMap((siblings) => {
      const varies = (option: string): boolean =>
        new Set(siblings.map(({ options }) => JSON.stringify(options[option]))).size > 1;
      const varied = [...new Set(siblings.flatMap(({ options }) => Object.keys(options)))].filter(varies);
      return groupBy(siblings, ({ options }) => JSON.stringify(options)).map((tasks) => {
        const [{ labels, method, options }] = tasks;
        const mean = (fact: string): number | null => {
          const values = tasks.flatMap(({ facts }) => (fact in facts ? Number(facts[fact]) : []));
          return values.length > 0 ? meanOf(values) : null;
        };
        const settings = varied.map(
          (option) => [option, JSON.stringify(options[option] ?? null).replaceAll('"', '')] as const,
        );
        return {
          ...{ group: String(labels.group), method: `${method} ${describeLabels(settings)}`.trim() },
          ...{ instances: tasks.length, seconds: meanOf(tasks.map(({ seconds }) => seconds)) },
          ...{ positives: mean('positives'), negatives: mean('negatives') },
          ...{ infeasible_subproblems: mean('infeasible_subproblems') },
          ...{ mean_objective: mean('mean_objective'), frac_u: mean('frac_u') },
        };
      });
    });
  const table = {
    header: [
      'group',
      'method',
      'instances',
      'seconds',
      'positives',
      'negatives',
      'subproblems without a solution',
      'mean objective',
      'frac. U',
    ],
    wordColumns: 2,
    rows: records.map((row) => [
      ...[row.group, row.method, String(row.instances)],
      ...[row.seconds, row.positives, row.negatives, row.infeasible_subproblems, row.mean_objective].map(
        (value) => value?.toFixed(2) ?? '-',
      ),
      row.frac_u === null ? '-' : percent(row.frac_u),
    ]),
  };
  const caption =
    'Means over the instances. Seconds include the relaxation. The objective is that of the positives, and frac. U is the share of the binaries on which a positive agrees with every negative.';
  return {
    heading: 'Training data',
    sheets: records.length > 0 ? [{ name: 'collection', caption, table, records }] : [],
  };
}

/** A task has all the labels of the relaxation that it read. */
function secondsOfRelaxing({ inputs }: PastStage, stages: readonly PastStage[]): (task: PastTask) => number {
  const relaxations = byKey(
    (inputs.relaxation ?? []).flatMap((place) => stages[place].tasks),
    ({ labels }) => labels.instance,
  );
  return ({ labels }) => {
    const has = ([name, value]: [string, unknown]): boolean => (labels[`upstream-${name}`] ?? labels[name]) === value;
    return relaxations.get(labels.instance)?.find((task) => Object.entries(task.labels).every(has))?.coreSeconds ?? 0;
  };
}
