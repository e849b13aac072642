import type { Evaluation } from '../../metrics/evaluation.js';
import { feasibilityFinding, leaderFinding, significanceFinding } from '../findings.js';
import type { Palette } from '../charts/palette.js';
import { finalGapFigures, gapCurveFigures, groupsOf, overviewFigure } from '../charts/score-figures.js';
import type { Section } from '../section.js';
import { sizeSection } from './sizes.js';
import { bestSettingsOf } from './sweep.js';
import { transferSection } from './transfer.js';

/** The first sections of every page on an evaluation: its findings, and the pictures of its gaps. */
export function leadingSections(
  evaluation: Evaluation,
  palette: Palette,
  verdicts: readonly string[],
  against?: string,
): Section[] {
  const hasGroups = groupsOf(evaluation).length > 1;
  // A verdict or a best setting is a finding only if it is the only one.
  const advice = [verdicts, bestSettingsOf(evaluation)].filter(({ length }) => length === 1).flat();
  return [
    transferSection(evaluation, palette),
    sizeSection(evaluation, palette),
    {
      heading: 'Final gap',
      findings: [
        leaderFinding(evaluation),
        // In a train-by-test matrix, most rivals of a model are the same method trained in other regions.
        ...(evaluation.transfer.length > 0 ? [] : [significanceFinding(evaluation, against)]),
        ...advice,
        feasibilityFinding(evaluation),
      ],
      figures: [...(hasGroups ? [overviewFigure(evaluation, palette)] : []), ...finalGapFigures(evaluation, palette)],
    },
    { heading: 'Gap over time', figures: gapCurveFigures(evaluation, palette) },
  ];
}
