import { groupBy } from '../../../base/group.js';
import { InputError, suggest } from '../../../base/input-error.js';
import { isWithSettings } from '../../metrics/attempts.js';
import type { Evaluation } from '../../metrics/evaluation.js';
import { pairingsByGroup, verdictOf, type Pairing } from '../../metrics/paired.js';
import type { Estimate } from '../../metrics/student.js';
import { strokeOf, type Palette } from '../charts/palette.js';
import { drawDots } from '../charts/row-charts.js';
import { figureFile, type Figure, type Section } from '../section.js';
import { estimateFields, formatEstimate, tableOf } from '../tables.js';

/** The paper's own method. */
const DEFAULT_AGAINST = 'cl+wce';
const MAX_DECIMALS = 7;

const CAPTION =
  "The method's figure less its rival's on the same instances, with 95% confidence intervals, so below zero is better. " +
  'The counts, the paired t test and the verdict are of the primal integral, and are not adjusted for the number of rivals.';
const MEANING_OF_ABLATIONS =
  'The pictures show each setting less the unchanged method. The table has the opposite sign.';

/** A group that lacks the method `against` sets its best method against the others. */
export function pairedSection(evaluation: Evaluation, palette: Palette, against?: string): Section {
  const methods = [...new Set(evaluation.summary.map(({ method }) => method))];
  if (against !== undefined && !methods.some((name) => isWithSettings(name, against)) && !evaluation.missing)
    throw new InputError(`option "against": no method is called "${against}". ${suggest(against, methods)}`);
  const pairings = pairingsByGroup(evaluation, against ?? DEFAULT_AGAINST);
  const table = tableOf(
    pairings,
    ['group', 'method', 'rival', ['verdict', (row) => verdictOf(row).replace('cannot tell', 'not significant')]],
    [
      ['primal gap', ({ gap }) => formatDifference(gap, 4)],
      ['primal integral', ({ integral }) => formatDifference(integral, 3)],
      ['lower, equal, higher', ({ lower, equal, higher }) => [lower, equal, higher].join(', ')],
      ['p', ({ pValue }) => (pValue !== null && pValue < 0.001 ? '<0.001' : (pValue?.toFixed(3) ?? '-'))],
    ],
  );
  const records = pairings.map((pairing) => {
    const { gap, integral, pValue, group, method, rival, ...counts } = pairing;
    const estimates = { ...estimateFields('gap_difference', gap), ...estimateFields('integral_difference', integral) };
    return { group, method, rival, verdict: verdictOf(pairing), ...estimates, ...counts, p_value: pValue };
  });
  const ablations = pairings.filter(({ method, rival }) => method === against && isWithSettings(rival, method));
  const figures = groupBy(ablations, ({ group }) => group).flatMap((own, k) => ablationFigures(own, palette, k + 1));
  const remarks = figures.length > 0 ? [MEANING_OF_ABLATIONS] : [];
  const tables = [{ name: 'paired', caption: CAPTION, table, records }];
  return { heading: 'Paired comparisons', figures, remarks, tables };
}

/** What each setting of a method costs against the method unchanged, the costliest first. */
function ablationFigures(pairings: readonly Pairing[], palette: Palette, number: number): Figure[] {
  const [{ group, method }] = pairings;
  const { colour } = strokeOf(palette, method);
  const metrics = [
    ['gap', 100, 'Added gap in % points'],
    ['integral', 1, 'Added primal integral'],
  ] as const;
  return metrics.map(([metric, unit, title]) => {
    const rows = pairings.map(({ rival, [metric]: { mean, low, high } }) => ({
      name: rival.slice(method.length + 1).replace(/(?<=^| )parameters\./g, ''),
      colour,
      estimate: { mean: -unit * mean, low: high && -unit * high, high: low && -unit * low },
    }));
    const svg = drawDots({
      title: `${title}, on ${group}`,
      subtitle: `Paired means with 95% intervals. Above 0, worse than ${method} unchanged.`,
      rows: rows.sort((a, b) => b.estimate.mean - a.estimate.mean),
    });
    return { file: figureFile(`plots/added-${metric}-`, number, group), svg };
  });
}

/** With more decimals where a small difference would read as none. */
function formatDifference(estimate: Estimate, decimals: number): string {
  const size = Math.max(Math.abs(estimate.low ?? estimate.mean), Math.abs(estimate.high ?? estimate.mean));
  const needed = size > 0 ? Math.min(MAX_DECIMALS, 1 - Math.floor(Math.log10(size))) : 0;
  return formatEstimate(estimate, Math.max(decimals, needed));
}
