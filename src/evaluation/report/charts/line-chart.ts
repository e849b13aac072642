import * as Plot from '@observablehq/plot';
import { element, FIGURE_WIDTH, heading, label, svgDocument, widthOf, widthOfTitle } from '../markup.js';
import type { Stroke } from './palette.js';
import { plotAt } from './plot.js';

export interface Series {
  readonly name: string;
  readonly stroke: Stroke;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** Single values beside the line, each with the half-length of its error bar. */
  readonly dots?: readonly (readonly [x: number, y: number, error: number])[];
}

export interface Chart {
  readonly title: string;
  readonly x: Plot.ScaleOptions;
  readonly y: Plot.ScaleOptions;
  readonly curve: 'linear' | 'step-after';
  readonly series: readonly Series[];
  readonly isLow?: boolean;
}

const TOP = 30;
const LINE = 19;
const SAMPLE_WIDTH = 32;

/** A picture that stands alone. Plot's own legend is HTML, so this draws one. */
export function drawChart({ title, x, y, curve, series, isLow }: Chart): string {
  const marginBottom = x.tickRotate ? 130 : 40;
  const height = (isLow ? 190 : 260) + marginBottom;
  const marks = series.flatMap(({ points, dots = [], stroke: { colour: stroke, dashes: strokeDasharray } }) => {
    const line =
      points.length > 1
        ? Plot.line(points, { curve, stroke, strokeDasharray, strokeWidth: 2, strokeLinecap: 'butt' })
        : Plot.dot(points, { fill: stroke });
    if (dots.length === 0) return line;
    const bars = dots.flatMap(([at, value, error]) =>
      error > 0 ? { at, low: value - error, high: value + error } : [],
    );
    return [
      line,
      Plot.ruleX(bars, { x: 'at', y1: 'low', y2: 'high', stroke, strokeOpacity: 0.5 }),
      Plot.dot(dots, { fill: stroke, fillOpacity: 0.7, r: 3.5 }),
    ];
  });
  const frame = { width: FIGURE_WIDTH, height, marginLeft: 56, marginTop: 30, marginBottom };
  const entryWidth = SAMPLE_WIDTH + 12 + widthOf(series.map(({ name }) => name));
  const columns = Math.max(1, Math.floor((FIGURE_WIDTH - 8) / entryWidth));
  const legend = series.flatMap(({ name, stroke: { colour, dashes } }, k) => {
    const left = 8 + entryWidth * (k % columns);
    const level = TOP + height + 12 + LINE * Math.floor(k / columns);
    const sample = { x1: left, x2: left + SAMPLE_WIDTH - 6, y1: level, y2: level };
    return [
      element('line', { ...sample, 'stroke-width': 3, stroke: colour, 'stroke-dasharray': dashes }),
      label(name, { x: left + SAMPLE_WIDTH, y: level + 4 }),
    ];
  });
  return svgDocument(
    Math.max(FIGURE_WIDTH, 8 + 1.05 * entryWidth, widthOfTitle(title)),
    TOP + height + 10 + LINE * Math.ceil(series.length / columns),
    heading(title),
    plotAt(TOP, { ...frame, x, y: { grid: true, ...y }, marks }),
    ...legend,
  );
}
