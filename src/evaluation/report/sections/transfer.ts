import { counted } from '../../../base/counted.js';
import { groupBy } from '../../../base/group.js';
import { meanOf } from '../../../base/mean.js';
import { isWithSettings } from '../../metrics/attempts.js';
import type { Evaluation, TransferLossRow, TransferRow } from '../../metrics/evaluation.js';
import { usesModel } from '../../metrics/standings.js';
import { drawHeatMaps, type HeatMap } from '../charts/heat-map.js';
import { strokeOf, type Palette } from '../charts/palette.js';
import { drawDots } from '../charts/row-charts.js';
import type { Figure, Section } from '../section.js';
import { formatEstimate, tableOf } from '../tables.js';

/** Every method's train-by-test matrix. */
export function transferFigures(evaluation: Evaluation): Figure[] {
  const maps = byMethod(evaluation).map(mapOf);
  return maps.length > 0 ? [{ file: 'transfer.svg', svg: drawHeatMaps(maps) }] : [];
}

/** The best model's matrix, and what each region loses with a model from another. */
export function transferSection(evaluation: Evaluation, palette: Palette): Section {
  const { transfer, transferLoss = [] } = evaluation;
  const heading = 'From region to region';
  if (transfer.length === 0) return { heading };
  const methods = byMethod(evaluation);
  const [best] = methods;
  const ofBest = transferLoss.filter(({ method }) => method === best[0].method);
  // A group's first row is the one for all other regions together.
  const losses = groupBy(ofBest, ({ group }) => group).map(([first]) => first);
  const reportTable = {
    name: 'transfer-loss',
    caption:
      "The primal gap with another region's model, less that with the region's own, on the same instances. " +
      "In brackets are Student's 95% confidence intervals. They cover the draw of the instances, and not that of a training.",
    table: tableOf(
      transferLoss,
      ['method', ['tested in', (row) => row.group], ['trained in', (row) => row.trained_on]],
      [['gap lost', (row) => formatEstimate({ ...row, mean: row.loss }, 4)], 'instances'],
    ),
    records: transferLoss,
  };
  const matrices = methods.map((own, k) => ({ file: `plots/transfer-${k + 1}.svg`, svg: drawHeatMaps([mapOf(own)]) }));
  return {
    heading,
    findings: [losses.length > 0 ? lossFinding(losses) : rangeFinding(best)],
    figures: [matrices[0], ...(losses.length > 0 ? [lossFigure(losses, palette)] : []), ...matrices.slice(1)],
    tables: [reportTable],
  };
}

/** The rows of each method, best first. Learned methods come before baselines, which take only settings from a region. */
function byMethod(evaluation: Evaluation): TransferRow[][] {
  const rank = (rows: readonly TransferRow[]): number =>
    meanGapOf(rows) + (usesModel(evaluation, rows[0].method) ? 0 : 2);
  return groupBy(evaluation.transfer, ({ method }) => method).sort((a, b) => rank(a) - rank(b));
}

function meanGapOf(rows: readonly TransferRow[]): number {
  return meanOf(rows.map((row) => row.primal_gap));
}

/** The shades span the method's own gaps, as the differences between regions are what it shows. */
function mapOf(rows: readonly TransferRow[]): HeatMap {
  const gaps = rows.map((row) => row.primal_gap);
  const least = Math.min(...gaps);
  const span = Math.max(...gaps) - least || 1;
  const cells = rows.map(({ trained_on: row, group: column, primal_gap: gap }) => ({
    row,
    column,
    text: gap.toFixed(3),
    depth: (gap - least) / span,
    isMarked: isWithSettings(column, row),
  }));
  const home = cells.some(({ isMarked }) => isMarked) ? ' Framed: at home.' : '';
  return {
    title: `Final primal gap of ${rows[0].method}`,
    subtitle: `Rows: trained in. Columns: tested in. Paler is better.${home}`,
    rows: [...new Set(cells.map(({ row }) => row))].sort().map((name) => ({ name })),
    columns: [...new Set(cells.map(({ column }) => column))].sort(),
    cells,
  };
}

function lossFigure(losses: readonly TransferLossRow[], palette: Palette): Figure {
  const [{ method }] = losses;
  const { colour } = strokeOf(palette, method);
  const rows = losses.map((row) => ({ name: row.group, colour, estimate: { ...row, mean: row.loss } }));
  const subtitle = "Means with 95% intervals. Above 0, the region's own model is better.";
  const svg = drawDots({ title: `Gap that ${method} loses away from home`, subtitle, rows });
  return { file: 'plots/transfer-loss.svg', svg };
}

function lossFinding(losses: readonly TransferLossRow[]): string {
  const mean = meanOf(losses.map(({ loss }) => loss));
  const significant = losses.filter(({ low }) => low !== null && low > 0);
  const difference = `${Math.abs(mean).toFixed(3)} ${mean < 0 ? 'lower' : 'higher'}`;
  return `With another region's model, the mean gap of ${losses[0].method} is ${difference} than with the region's own; the loss is significant in ${significant.length} of ${counted(losses.length, 'region')}.`;
}

function rangeFinding(rows: readonly TransferRow[]): string {
  const sources = groupBy(rows, (row) => row.trained_on).sort((a, b) => meanGapOf(a) - meanGapOf(b));
  const [best, worst] = [sources[0], sources[sources.length - 1]].map(
    (own) => `${meanGapOf(own).toFixed(3)} when trained in ${own[0].trained_on}`,
  );
  return `The mean gap of ${rows[0].method} runs from ${best} to ${worst}.`;
}
