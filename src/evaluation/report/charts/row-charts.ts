import * as Plot from '@observablehq/plot';
import type { Estimate } from '../../metrics/student.js';
import { FIGURE_WIDTH, heading, svgDocument, widthOf, widthOfTitle } from '../markup.js';
import { bandsOf, plotAt } from './plot.js';

/** A chart with a named row for each item. */
interface RowChart<Row> {
  readonly title: string;
  readonly subtitle: string;
  readonly rows: readonly (Row & { readonly name: string })[];
  /** Linear unless it says otherwise. Its `tickFormat` also writes the values. */
  readonly scale?: Plot.ScaleOptions & { readonly tickFormat: (value: number) => string };
}

const TOP = 58;
const AXIS_HEIGHT = 28;
const MIN_PLOT_WIDTH = 240;
const VALUE_WIDTH = 76;
const BAR_HEIGHT = 11;
/** Keeps an axis from magnifying rounding errors. */
const MIN_SPAN = 1e-4;
const LINEAR = { tickFormat: (value: number): string => String(Number(Number(value.toFixed(6)).toPrecision(3))) };

/** A dot for each mean, with its confidence interval. */
export function drawDots(chart: RowChart<{ colour: string; estimate: Estimate }>): string {
  const { tickFormat } = chart.scale ?? LINEAR;
  const dots = chart.rows.map(({ colour, estimate: { mean, low, high } }, y) => {
    return { y, colour, mean, low: low ?? mean, high: high ?? mean, text: tickFormat(mean) };
  });
  const ends = dots.flatMap(({ low, high }) => [low, high]);
  return drawRows(chart, ends, 22, [
    Plot.ruleY(dots, { y: 'y', x1: 'low', x2: 'high', stroke: 'colour', strokeWidth: 3, strokeOpacity: 0.55 }),
    Plot.dot(dots, { y: 'y', x: 'mean', fill: 'colour', r: 5 }),
    Plot.text(dots, { y: 'y', text: 'text', frameAnchor: 'right', dx: VALUE_WIDTH - 8, fontSize: 13 }),
  ]);
}

/** Two bars in each row, one above the other, each with its value at its end. */
export function drawBarPairs(chart: RowChart<{ values: readonly number[] }>, colours: readonly string[]): string {
  const { tickFormat } = chart.scale ?? LINEAR;
  const marks = colours.flatMap((stroke, side) => {
    const bars = chart.rows.map(({ values }, y) => ({ y, x: values[side], text: tickFormat(values[side]) }));
    const place = { x: 'x', y: 'y', dy: BAR_HEIGHT * (side - 0.5) };
    return [
      Plot.ruleY(bars, { ...place, stroke, strokeWidth: BAR_HEIGHT - 1 }),
      Plot.text(bars, { ...place, text: 'text', textAnchor: 'start', dx: 4, fontSize: 11 }),
    ];
  });
  const ends = chart.rows.flatMap(({ values }) => values);
  return drawRows(chart, ends, 2 * BAR_HEIGHT + 8, marks);
}

function drawRows(
  { title, subtitle, rows, scale }: RowChart<unknown>,
  values: readonly number[],
  rowHeight: number,
  marks: Plot.Markish[],
): string {
  const names = rows.map(({ name }) => name);
  const marginLeft = 28 + widthOf(names);
  const width = Math.max(FIGURE_WIDTH, marginLeft + MIN_PLOT_WIDTH + VALUE_WIDTH, widthOfTitle(title));
  const height = rowHeight * rows.length + AXIS_HEIGHT;
  const domain = [Math.min(0, ...values), Math.max(MIN_SPAN, ...values)];
  const frame = { width, height, marginLeft, marginTop: 0, marginRight: VALUE_WIDTH, marginBottom: AXIS_HEIGHT };
  const plot = plotAt(TOP, {
    ...frame,
    x: { ...LINEAR, domain, ticks: 3, nice: !scale?.domain && 3, grid: true, tickSize: 0, label: null, ...scale },
    y: { ...bandsOf(names), tickPadding: 16 },
    marks: [Plot.ruleX([0], { stroke: '#999' }), ...marks],
  });
  return svgDocument(width, TOP + height, heading(title, subtitle), plot);
}
