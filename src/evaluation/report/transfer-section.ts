import type { Evaluation } from '../metrics/evaluation.js';
import { formatEstimate } from './score-sections.js';
import type { Figure, Section } from './section.js';

/** The train-by-test matrices, and what each region loses with a model from another. */
export function transferSection({ transferLoss = [] }: Evaluation, figures?: readonly Figure[]): Section {
  const reportTable = {
    name: 'transfer-loss',
    caption:
      "The primal gap with another region's model, less that with the region's own, on the same instances. " +
      "In brackets are Student's 95% confidence intervals. They cover the draw of the instances, and not that of a training.",
    table: {
      header: ['method', 'tested in', 'trained in', 'gap lost', 'instances'],
      wordColumns: 3,
      rows: transferLoss.map((row) => [
        row.method,
        row.group,
        row.trained_on,
        formatEstimate({ ...row, mean: row.loss }, 4),
        String(row.instances),
      ]),
    },
    records: transferLoss,
  };
  return { heading: 'From region to region', figures, tables: transferLoss.length > 0 ? [reportTable] : [] };
}
