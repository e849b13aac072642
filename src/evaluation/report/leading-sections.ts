import type { Evaluation } from '../metrics/evaluation.js';
import { feasibilityFinding, leaderFinding, significanceFinding } from './findings.js';
import { gapSection } from './gap-curves.js';
import type { Palette } from './palette.js';
import { finalGapFigures, groupsOf, overviewFigure } from './score-figures.js';
import type { Section } from './section.js';
import { bestSettingsOf } from './sweep-section.js';
import { transferSection } from './transfer-section.js';

/** What leads every page on an evaluation: its findings, and the pictures of its gaps. */
export function leadingSections(
  evaluation: Evaluation,
  palette: Palette,
  verdicts: readonly string[],
  against?: string,
): Section[] {
  const hasGroups = groupsOf(evaluation).length > 1;
  // Of several, none speaks for the whole.
  const advice = [verdicts, bestSettingsOf(evaluation)].flatMap((sentences) =>
    sentences.length === 1 ? sentences : [],
  );
  return [
    transferSection(evaluation, palette),
    {
      heading: 'Final gap',
      findings: [
        leaderFinding(evaluation),
        // In a matrix, most of a model's rivals are its own kind from other regions.
        ...(evaluation.transfer.length > 0 ? [] : [significanceFinding(evaluation, against)]),
        ...advice,
        feasibilityFinding(evaluation),
      ],
      figures: [...(hasGroups ? [overviewFigure(evaluation, palette)] : []), ...finalGapFigures(evaluation, palette)],
    },
    gapSection(evaluation, palette),
  ];
}
