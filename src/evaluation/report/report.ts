import { withAttachment, type Provenance } from '../../runner/provenance.js';
import { caveatsOf } from '../metrics/caveats.js';
import type { Evaluation } from '../metrics/evaluation.js';
import { evaluationExtras } from './attachments.js';
import { choiceSection } from './sections/choice.js';
import { collectionSection } from './sections/collection.js';
import { costSection } from './sections/cost.js';
import { leadingSections } from './sections/leading.js';
import { metricsSections, type Goals } from './sections/metrics.js';
import { formatPage } from './page.js';
import { pairedSection } from './sections/paired.js';
import { methodPalette, type Palette } from './charts/palette.js';
import { csvWith, missingCsv, missingSection, type MissingInput } from './partial.js';
import { provenanceSection } from './sections/provenance.js';
import { scoreSection } from './sections/scores.js';
import { tablesIn, type Section } from './section.js';
import { strategySection } from './sections/strategies.js';
import { sweepSection } from './sections/sweep.js';
import { trainingSection } from './sections/training.js';
import { transferFigures } from './sections/transfer.js';
import { formatLatex, formatMarkdown } from './typesetting.js';

export interface ReportSettings extends Goals {
  readonly title: string;
  /** The method that the paired comparisons set against the others. */
  readonly against?: string;
}

/** The page, and its tables and plots, by file name, and a sentence on the best setting by each goal. */
export function reportOn(
  evaluation: Evaluation | undefined,
  provenance: Provenance,
  settings: ReportSettings,
  missing: readonly MissingInput[],
): { files: Map<string, string>; bestSettings: string[] } {
  const metrics = metricsSections(provenance, settings);
  const palette = methodPalette(evaluation ?? { runs: [], sweep: [] });
  const sections = [
    ...(evaluation ? resultSections(evaluation, provenance, palette, settings.against) : []),
    ...metrics,
    collectionSection(provenance),
    trainingSection(provenance),
    choiceSection(provenance),
    costSection(provenance),
    provenanceSection(provenance),
  ];
  const files = new Map([['report.html', formatPage(settings.title, sections, missing, palette)]]);
  if (missing.length > 0) files.set('missing.csv', missingCsv(missing));
  for (const { name, table, records } of [missingSection(missing), ...sections].flatMap(tablesIn)) {
    files.set(`tables/${name}.csv`, csvWith(records, missing));
    const mark = missing.length > 0 ? [table.header.map((_, k) => (k === 0 ? 'PARTIAL' : ''))] : [];
    const marked = { ...table, rows: [...table.rows, ...mark] };
    files.set(`tables/${name}.md`, formatMarkdown(marked));
    files.set(`tables/${name}.tex`, formatLatex(marked));
  }
  const figures = sections.flatMap((section) => section.figures ?? []);
  for (const { file, svg } of [...figures, ...(evaluation ? transferFigures(evaluation) : [])]) files.set(file, svg);
  return { files, bestSettings: metrics.flatMap(({ bestSettings }) => bestSettings) };
}

function resultSections(evaluation: Evaluation, provenance: Provenance, palette: Palette, against?: string): Section[] {
  const { verdicts = [], layouts } = withAttachment(provenance, evaluationExtras).at(-1)?.attachment ?? {};
  return [
    ...leadingSections(evaluation, palette, verdicts, against),
    scoreSection(evaluation, [...(evaluation.caveats ?? caveatsOf(evaluation)), ...verdicts]),
    pairedSection(evaluation, palette, against),
    sweepSection(evaluation, palette),
    strategySection(evaluation),
    { heading: 'Layouts', figures: layouts },
  ];
}
