import type { Evaluation } from '../metrics/evaluation.js';
import type { EvaluationExtras } from './attachments.js';
import { formatPage } from './page.js';
import { methodPalette } from './palette.js';
import type { MissingInput } from './partial.js';
import { leadingSections } from './leading-sections.js';
import { MEANING_OF_SCORES } from './score-sections.js';
import type { Figure, Section } from './section.js';
import { sweepSection } from './sweep-section.js';
import { collectionTable, summaryTable } from './tables.js';

/** The short page that `evaluate` leaves by itself, and its pictures. */
export function evaluationPage(
  evaluation: Evaluation,
  { verdicts, layouts }: EvaluationExtras,
  missing: readonly MissingInput[],
): { html: string; figures: Figure[] } {
  const { summary, collection, caveats = [] } = evaluation;
  const scores = { name: 'summary', caption: MEANING_OF_SCORES, table: summaryTable(evaluation), records: summary };
  const data = {
    name: 'collection',
    caption: 'Means over the instances.',
    table: collectionTable(evaluation),
    records: collection,
  };
  const palette = methodPalette(evaluation);
  const sections: Section[] = [
    ...leadingSections(evaluation, palette, verdicts),
    { heading: 'Summary', tables: [scores], remarks: [...caveats, ...verdicts] },
    sweepSection(evaluation, palette),
    { heading: 'Layouts', figures: layouts },
    { heading: 'Training data', tables: collection.length > 0 ? [data] : [] },
  ];
  return {
    html: formatPage('Results', sections, missing, palette),
    figures: sections.flatMap(({ figures = [] }) => figures),
  };
}
