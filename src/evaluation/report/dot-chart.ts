import type { Estimate } from '../metrics/student.js';
import { element, FIGURE_WIDTH, heading, label, svgDocument, widthOf } from './markup.js';

export interface DotChart {
  readonly title: string;
  readonly subtitle: string;
  readonly rows: readonly { readonly name: string; readonly colour: string; readonly estimate: Estimate }[];
  readonly scale: DotScale;
}

export interface DotScale {
  readonly ticks: readonly number[];
  /** From 0 at the left to 1 at the right. */
  readonly placeOf: (value: number) => number;
  readonly format: (value: number) => string;
}

const TOP = 58;
const ROW = 22;
const NARROWEST_PLOT = 240;
const VALUE_WIDTH = 76;

/** A dot for each mean, with its confidence interval. */
export function drawDots({ title, subtitle, rows, scale: { ticks, placeOf, format } }: DotChart): string {
  const left = 28 + widthOf(rows.map(({ name }) => name));
  const width = Math.max(FIGURE_WIDTH, left + NARROWEST_PLOT + VALUE_WIDTH, 16 + 1.25 * widthOf([title]));
  const xOf = (value: number): number => left + (width - VALUE_WIDTH - left) * placeOf(value);
  const bottom = TOP + ROW * rows.length;
  const grid = ticks.flatMap((tick) => [
    element('line', { x1: xOf(tick), x2: xOf(tick), y1: TOP, y2: bottom, stroke: tick === 0 ? '#999' : '#e4e4e4' }),
    label(format(tick), { x: xOf(tick), y: bottom + 16, 'text-anchor': 'middle', 'font-size': 12 }),
  ]);
  const dots = rows.flatMap(({ name, colour, estimate: { mean, low, high } }, k) => {
    const y = TOP + ROW * (k + 0.5);
    const bar = { x1: xOf(low ?? mean), x2: xOf(high ?? mean), y1: y, y2: y };
    return [
      label(name, { x: left - 16, y: y + 4, 'text-anchor': 'end' }),
      element('line', { ...bar, stroke: colour, 'stroke-width': 3, 'stroke-opacity': 0.55 }),
      element('circle', { cx: xOf(mean), cy: y, r: 5, fill: colour }),
      label(format(mean), { x: width - 8, y: y + 4, 'text-anchor': 'end' }),
    ];
  });
  return svgDocument(width, bottom + 28, heading(title, subtitle), ...grid, ...dots);
}

/** A linear scale with round ticks, which covers 0 and every interval. */
export function linearScale(estimates: readonly Estimate[]): DotScale {
  const ends = estimates.flatMap(({ mean, low, high }) => [low ?? mean, high ?? mean]);
  const span = Math.max(0.002, Math.max(0, ...ends) - Math.min(0, ...ends));
  const power = 10 ** Math.floor(Math.log10(span));
  const step = power * ([0.5, 1, 2].find((factor) => span <= 4 * factor * power) ?? 5);
  const first = Math.floor(Math.min(0, ...ends) / step);
  const count = Math.max(1, Math.ceil(Math.max(0, ...ends) / step) - first);
  return {
    ticks: Array.from({ length: count + 1 }, (_, k) => (first + k) * step),
    placeOf: (value) => (value / step - first) / count,
    format: (value) => String(Number(Number(value.toFixed(4)).toPrecision(3))),
  };
}
