import type * as Plot from '@observablehq/plot';
import { parseDecimal } from '../../../base/files/decimal.js';
import { byKey } from '../../../base/group.js';
import { varyingIn } from '../../../base/labels.js';
import { meanOf } from '../../../base/mean.js';
import type { Averages, Labels } from '../../metrics/repeats.js';
import { drawChart, type Series } from './line-chart.js';
import { printable } from '../markup.js';
import { paletteOf, strokeOf, type Palette } from './palette.js';
import { figureFile, type Figure } from '../section.js';
import { formatValue } from '../tables.js';

/** One setting of a sweep. Those of one series share a colour. */
export interface SweepPoint extends Pick<Averages, 'metrics'> {
  readonly series: string;
  readonly parameters: Labels;
}

type Value = Labels[string];

export const MEANING_OF_PLOTS =
  'In the plots, a dot is a setting and its bar the standard deviation over its seeds. A line joins the means of the settings that share a value.';

/** A positive parameter that spans more than this factor gets a logarithmic axis. */
const WIDE_SPAN = 20;
/** With more values, a numeric axis gets round ticks, and a categorical one slanted names. */
const MAX_OWN_TICKS = 6;
const MAX_SLANTED_LETTERS = 16;
const LETTERS_ON_AXIS = 54;

/** Each metric against each parameter. `stem` starts the names of their files. */
export function sweepPlots(
  title: string,
  stem: string,
  points: readonly SweepPoint[],
  palette: Palette = paletteOf(points.map(({ series }) => ({ name: series, method: series }))),
): Figure[] {
  const metrics = [...new Set(points.flatMap((point) => Object.keys(point.metrics)))];
  const parameters = varyingIn(points.map((point) => point.parameters));
  const pairs = parameters.flatMap((parameter) => metrics.map((metric) => [parameter, metric]));
  return pairs.flatMap(([parameter, metric], k) => {
    const shown = points.filter((point) => parameter in point.parameters && metric in point.metrics);
    const values = [...new Set(shown.map((point) => point.parameters[parameter]))];
    if (values.length < 2) return [];
    const { scale, placeOf } = axisOf(values);
    const series = [...byKey(shown, (point) => point.series)].map(([name, own]): Series => {
      const dots = own.map((point) => {
        const { mean, deviation } = point.metrics[metric];
        return [placeOf(point.parameters[parameter]), mean, deviation ?? 0] as const;
      });
      const means = [...byKey(dots, ([x]) => x)].map(([x, at]) => [x, meanOf(at.map(([, y]) => y))] as const);
      // In a random search the other parameters differ from dot to dot, so a line would show only noise.
      const isGrid = means.length <= dots.length / 2 || varyingIn(own.map((point) => point.parameters)).length < 2;
      const hasLine = isGrid && values.every(isNumeric);
      return { name, stroke: strokeOf(palette, name), dots, points: hasLine ? means.sort(([a], [b]) => a - b) : [] };
    });
    const x = { ...scale, label: printable(parameter), inset: 16 };
    // Plot would give the only tick of a constant metric six decimals, which do not fit.
    const isConstant = shown.every((point) => point.metrics[metric].mean === shown[0].metrics[metric].mean);
    const y = { label: printable(metric), nice: true, inset: 6, tickFormat: isConstant ? formatValue : undefined };
    const svg = drawChart({ title, isLow: true, curve: 'linear', x, y, series });
    return { file: figureFile(stem, k + 1, `${metric}-by-${parameter}`), svg };
  });
}

function axisOf(values: readonly Value[]): { scale: Plot.ScaleOptions; placeOf: (value: Value) => number } {
  if (!values.every(isNumeric)) {
    const isSlanted = values.length > MAX_OWN_TICKS;
    const letters = isSlanted ? MAX_SLANTED_LETTERS : Math.floor(LETTERS_ON_AXIS / values.length);
    const tickFormat = (k: number): string =>
      printable(formatValue(values[k])).replace(new RegExp(`^(.{${letters - 1}}).{2,}$`, 'su'), '$1…');
    const domain = [-0.3, values.length - 0.7];
    const scale = { ticks: [...values.keys()], domain, tickFormat, tickRotate: isSlanted ? -60 : 0 };
    return { scale, placeOf: (value) => values.indexOf(value) };
  }
  const numbers = values.map(Number);
  const least = Math.min(...numbers);
  const type = least > 0 && Math.max(...numbers) / least > WIDE_SPAN ? 'log' : 'linear';
  const ticks = numbers.length <= MAX_OWN_TICKS ? numbers : 4;
  const isPower = (tick: number): boolean => type === 'linear' || ticks !== 4 || /^[13]e/.test(tick.toExponential());
  const tickFormat = (tick: number): string => (isPower(tick) ? String(Number(tick.toPrecision(3))) : '');
  return { scale: { type, ticks, tickFormat }, placeOf: Number };
}

/** A command's variable keeps the spelling 1e-3 as text. */
function isNumeric(value: Value): boolean {
  return typeof value === 'number' || (typeof value === 'string' && Number.isFinite(parseDecimal(value)));
}
