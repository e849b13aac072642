import { formatCsv } from '../../base/files/csv.js';
import type { Evaluation } from '../metrics/evaluation.js';
import { choiceSection } from './choice-section.js';
import { collectionSection } from './collection-section.js';
import { costSection } from './cost-section.js';
import { gapSection } from './gap-curves.js';
import { formatPage } from './page.js';
import { tasksOfKind, type Past } from './provenance.js';
import { provenanceSection } from './provenance-section.js';
import { pairedSection, scoreSection, sweepSection } from './score-sections.js';
import type { Figure, Section } from './section.js';
import { caveatsOf } from './tables.js';
import { trainingSection } from './training-section.js';
import { formatLatex, formatMarkdown } from './typesetting.js';

export interface ReportSettings {
  readonly title: string;
  /** The method that the paired comparisons set against the others. */
  readonly against?: string;
}

/** The page, and its tables and plots, by file name. */
export function reportOn(
  evaluation: Evaluation | undefined,
  past: Past,
  settings: ReportSettings,
): Map<string, string> {
  const sections = [
    ...(evaluation ? resultSections(evaluation, past, settings) : []),
    ...[collectionSection, trainingSection, choiceSection, costSection, provenanceSection].map((section) =>
      section(past),
    ),
  ];
  const files = new Map([['report.html', formatPage(settings.title, sections)]]);
  for (const { sheets = [], figures = [] } of sections) {
    for (const { name, table, records } of sheets) {
      files.set(`tables/${name}.csv`, formatCsv(records));
      files.set(`tables/${name}.md`, formatMarkdown(table));
      files.set(`tables/${name}.tex`, formatLatex(table));
    }
    for (const { file, svg } of figures) files.set(file, svg);
  }
  return files;
}

function resultSections(evaluation: Evaluation, past: Past, { against }: ReportSettings): Section[] {
  const files = tasksOfKind(past, 'evaluate').at(-1)?.files ?? {};
  const published = (pattern: RegExp): Figure[] =>
    Object.entries(files).flatMap(([file, hash]) => (pattern.test(file) ? { file, svg: past.read(hash) } : []));
  const verdicts = 'verdict.txt' in files ? past.read(files['verdict.txt']).trimEnd().split('\n') : [];
  return [
    scoreSection(evaluation, [...caveatsOf(evaluation), ...verdicts]),
    pairedSection(evaluation, against),
    sweepSection(evaluation),
    gapSection(evaluation),
    { heading: 'From region to region', figures: published(/^transfer\.svg$/) },
    { heading: 'Layouts', figures: published(/^layouts\//) },
  ];
}
