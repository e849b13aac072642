import { groupBy } from '../../base/group.js';
import { meanOf } from '../../base/mean.js';
import { withAttachment, type Provenance, type ProvenanceTask } from '../../runner/provenance.js';
import type { CollectionStatistics } from '../metrics/evaluation.js';
import { collectionSummary } from './attachments.js';
import { describeLabels } from '../../base/labels.js';
import { drawDots, linearScale } from './dot-chart.js';
import { paletteOf, strokeOf } from './palette.js';
import type { Section } from './section.js';
import { percent } from './tables.js';

interface Collection extends Pick<ProvenanceTask, 'options'> {
  readonly group: string;
  readonly method: string;
  readonly statistics: CollectionStatistics;
  readonly seconds: number;
}

type Row = Record<'group' | 'method', string> &
  Record<'instances' | 'seconds', number> &
  Record<keyof CollectionStatistics, number | null>;

/** The paper's Table 1. */
export function collectionSection(provenance: Provenance): Section {
  const collections = withAttachment(provenance, collectionSummary).map((task): Collection => ({
    ...task.attachment,
    group: String(task.labels.group),
    options: task.options,
    seconds: task.coreSeconds + (task.inputCoreSeconds.relaxation ?? 0),
  }));
  const records = groupBy(collections, ({ group }) => group)
    .flatMap((own) => groupBy(own, ({ method }) => method))
    .flatMap(rowsOfMethod);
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
      row.group,
      row.method,
      String(row.instances),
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
    ...comparisonOf(records),
    tables: records.length > 0 ? [{ name: 'collection', caption, table, records }] : [],
  };
}

/** Where several ways to collect met on one group: which gave the most solutions. */
function comparisonOf(rows: readonly Row[]): Pick<Section, 'findings' | 'figures'> {
  const contests = groupBy(rows, ({ group }) => group).filter(({ length }) => length > 1);
  if (contests.length === 0) return {};
  const palette = paletteOf(rows.map(({ method }) => ({ name: method, method })));
  const dots = contests.flat().map(({ group, method, positives }) => ({
    name: contests.length > 1 ? `${group}, ${method}` : method,
    colour: strokeOf(palette, method).colour,
    estimate: { mean: positives ?? 0, low: null, high: null },
  }));
  const scale = linearScale(dots.map(({ estimate }) => estimate));
  const svg = drawDots({ title: 'Distinct solutions', subtitle: 'Means over the instances.', rows: dots, scale });
  const findings = contests.map((own) => {
    const ranked = own.toSorted((a, b) => (b.positives ?? 0) - (a.positives ?? 0));
    const [most, fewest] = [ranked[0], ranked[ranked.length - 1]].map(
      ({ method, positives }) => `${Number((positives ?? 0).toFixed(1))} from ${method}`,
    );
    return `On ${own[0].group}, the distinct solutions of an instance run from ${most} to ${fewest}.`;
  });
  return { findings, figures: [{ file: 'plots/solutions.svg', svg }] };
}

/** A row for each setting of one method on one group, named by the options that differ. */
function rowsOfMethod(siblings: readonly Collection[]): Row[] {
  const varies = (option: string): boolean =>
    new Set(siblings.map(({ options }) => JSON.stringify(options[option]))).size > 1;
  const varied = [...new Set(siblings.flatMap(({ options }) => Object.keys(options)))].filter(varies);
  return groupBy(siblings, ({ options }) => JSON.stringify(options)).map((collections) => {
    const [{ group, method, options }] = collections;
    const mean = (figure: keyof CollectionStatistics): number | null => {
      const values = collections.flatMap(({ statistics }) => statistics[figure] ?? []);
      return values.length > 0 ? meanOf(values) : null;
    };
    const settings = varied.map(
      (option) => [option, JSON.stringify(options[option] ?? null).replaceAll('"', '')] as const,
    );
    return {
      group,
      method: `${method} ${describeLabels(Object.fromEntries(settings))}`.trim(),
      instances: collections.length,
      seconds: meanOf(collections.map(({ seconds }) => seconds)),
      positives: mean('positives'),
      negatives: mean('negatives'),
      infeasible_subproblems: mean('infeasible_subproblems'),
      mean_objective: mean('mean_objective'),
      frac_u: mean('frac_u'),
    };
  });
}
