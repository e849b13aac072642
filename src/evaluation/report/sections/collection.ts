import { groupBy } from '../../../base/group.js';
import { describeLabels, labelsWhere, varyingIn } from '../../../base/labels.js';
import { withAttachment, type Provenance } from '../../../runner/provenance.js';
import { COLLECTION_MEANS } from '../../metrics/comparison.js';
import { countAs, means, rollup } from '../../metrics/rollup.js';
import { collectionSummary } from '../attachments.js';
import { paletteOf, strokeOf } from '../charts/palette.js';
import { drawDots } from '../charts/row-charts.js';
import type { Section } from '../section.js';
import { COLLECTION_COLUMNS, tableOf } from '../tables.js';

/** The paper's Table 1, with a row for each group and setting of a method. */
export function collectionSection(provenance: Provenance): Section {
  const tasks = withAttachment(provenance, collectionSummary);
  const instances = groupBy(tasks, ({ labels }) => String(labels.group))
    .flatMap((own) => groupBy(own, ({ attachment }) => attachment.method))
    .flatMap((own) => {
      const settings = describeDifferences(own.map(({ options }) => options));
      return own.map(({ labels, attachment, coreSeconds, inputCoreSeconds }, k) => ({
        ...attachment.statistics,
        group: String(labels.group),
        method: `${attachment.method} ${settings[k]}`.trim(),
        seconds: coreSeconds + (inputCoreSeconds.relaxation ?? 0),
      }));
    });
  const aggregates = { ...countAs('instances'), ...means('seconds'), ...COLLECTION_MEANS };
  const records = rollup(instances, ['group', 'method'], aggregates);
  const table = tableOf(
    records,
    ['group', 'method'],
    ['instances', ['seconds', (row) => row.seconds.toFixed(2)], ...COLLECTION_COLUMNS],
  );
  const caption =
    'Means over the instances. Seconds include the relaxation. The objective is that of the positives, and frac. U is the share of the binaries on which a positive agrees with every negative.';
  const tables = [{ name: 'collection', caption, table, records }];
  return { heading: 'Training data', ...comparisonOf(records), tables };
}

/** For each set of options, those that are not the same in all. */
function describeDifferences(all: readonly Readonly<Record<string, unknown>>[]): string[] {
  const names = [...new Set(all.flatMap(Object.keys))];
  const texts = all.map((options) =>
    Object.fromEntries(names.map((name) => [name, JSON.stringify(options[name] ?? null).replaceAll('"', '')])),
  );
  const varying = varyingIn(texts);
  return texts.map((own) => describeLabels(labelsWhere(own, (name) => varying.includes(name))));
}

/** Compares the numbers of solutions, in the groups for which several methods collected them. */
function comparisonOf(
  rows: readonly { group: string; method: string; positives: number }[],
): Pick<Section, 'findings' | 'figures'> {
  const compared = groupBy(rows, ({ group }) => group).filter(({ length }) => length > 1);
  if (compared.length === 0) return {};
  const palette = paletteOf(rows.map(({ method }) => ({ name: method, method })));
  const dots = compared.flat().map(({ group, method, positives }) => ({
    name: compared.length > 1 ? `${group}, ${method}` : method,
    colour: strokeOf(palette, method).colour,
    estimate: { mean: positives, low: null, high: null },
  }));
  const svg = drawDots({ title: 'Distinct solutions', subtitle: 'Means over the instances.', rows: dots });
  const findings = compared.map((own) => {
    const ranked = own.toSorted((a, b) => b.positives - a.positives);
    const [most, fewest] = [ranked[0], ranked[ranked.length - 1]].map(
      ({ method, positives }) => `${Number(positives.toFixed(1))} from ${method}`,
    );
    return `On ${own[0].group}, the distinct solutions of an instance run from ${most} to ${fewest}.`;
  });
  return { findings, figures: [{ file: 'plots/solutions.svg', svg }] };
}
