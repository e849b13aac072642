import { formatCsv } from '../../base/files/csv.js';
import { withAttachment, type Provenance } from '../../runner/provenance.js';
import type { Evaluation } from '../metrics/evaluation.js';
import { evaluationExtras } from './attachments.js';
import { choiceSection } from './choice-section.js';
import { collectionSection } from './collection-section.js';
import { costSection } from './cost-section.js';
import { gapSection } from './gap-curves.js';
import { formatPage } from './page.js';
import { provenanceSection } from './provenance-section.js';
import { pairedSection, scoreSection, sweepSection } from './score-sections.js';
import type { Section } from './section.js';
import { caveatsOf } from './tables.js';
import { trainingSection } from './training-section.js';
import { transferSection } from './transfer-section.js';
import { formatLatex, formatMarkdown } from './typesetting.js';

export interface ReportSettings {
  readonly title: string;
  /** The method that the paired comparisons set against the others. */
  readonly against?: string;
}

/** The page, and its tables and plots, by file name. */
export function reportOn(
  evaluation: Evaluation | undefined,
  provenance: Provenance,
  settings: ReportSettings,
): Map<string, string> {
  const sections = [
    ...(evaluation ? resultSections(evaluation, provenance, settings) : []),
    collectionSection(provenance),
    trainingSection(provenance),
    choiceSection(provenance),
    costSection(provenance),
    provenanceSection(provenance),
  ];
  const files = new Map([['report.html', formatPage(settings.title, sections)]]);
  for (const { tables = [], figures = [] } of sections) {
    for (const { name, table, records } of tables) {
      files.set(`tables/${name}.csv`, formatCsv(records));
      files.set(`tables/${name}.md`, formatMarkdown(table));
      files.set(`tables/${name}.tex`, formatLatex(table));
    }
    for (const { file, svg } of figures) files.set(file, svg);
  }
  return files;
}

function resultSections(evaluation: Evaluation, provenance: Provenance, { against }: ReportSettings): Section[] {
  const extras = withAttachment(provenance, evaluationExtras).at(-1)?.attachment;
  return [
    scoreSection(evaluation, [...caveatsOf(evaluation), ...(extras?.verdicts ?? [])]),
    pairedSection(evaluation, against),
    sweepSection(evaluation),
    gapSection(evaluation),
    transferSection(evaluation, extras?.transfer),
    { heading: 'Layouts', figures: extras?.layouts },
  ];
}
