import type { Evaluation } from '../metrics/evaluation.js';
import type { EvaluationExtras } from './attachments.js';
import { formatPage } from './page.js';
import { methodPalette } from './charts/palette.js';
import type { MissingInput } from './partial.js';
import { leadingSections } from './sections/leading.js';
import { MEANING_OF_SCORES } from './sections/scores.js';
import type { Figure, Section } from './section.js';
import { sweepSection } from './sections/sweep.js';
import { COLLECTION_COLUMNS, summaryTable, tableOf } from './tables.js';
import { transferFigures } from './sections/transfer.js';

/** The short page that `evaluate` writes, and its pictures. */
export function evaluationPage(
  evaluation: Evaluation,
  { verdicts, layouts }: EvaluationExtras,
  missing: readonly MissingInput[],
): { html: string; figures: Figure[] } {
  const { summary, collection, caveats = [] } = evaluation;
  const scores = { name: 'summary', caption: MEANING_OF_SCORES, table: summaryTable(evaluation), records: summary };
  const table = tableOf(collection, ['group'], ['instances', ...COLLECTION_COLUMNS]);
  const data = { name: 'collection', caption: 'Means over the instances.', table, records: collection };
  const palette = methodPalette(evaluation);
  const sections: Section[] = [
    ...leadingSections(evaluation, palette, verdicts),
    { heading: 'Summary', tables: [scores], remarks: [...caveats, ...verdicts] },
    sweepSection(evaluation, palette),
    { heading: 'Layouts', figures: layouts },
    { heading: 'Training data', tables: [data] },
  ];
  const figures = [...transferFigures(evaluation), ...sections.flatMap((section) => section.figures ?? [])];
  return { html: formatPage('Results', sections, missing, palette), figures };
}
