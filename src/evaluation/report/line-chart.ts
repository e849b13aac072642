import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { element, FIGURE_WIDTH, heading, label, svgDocument, widthOf } from './markup.js';
import type { Stroke } from './palette.js';

export interface Series {
  readonly name: string;
  readonly stroke: Stroke;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** Single values beside the line, each with how far its bar reaches to either side. */
  readonly dots?: readonly (readonly [x: number, y: number, reach: number])[];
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
  const height = isLow ? 230 : 300;
  const { document } = parseHTML('<html><body></body></html>');
  const marks = series.flatMap(({ points, dots = [], stroke: { colour: stroke, dashes: strokeDasharray } }) => {
    const line =
      points.length > 1
        ? Plot.line(points, { curve, stroke, strokeDasharray, strokeWidth: 2, strokeLinecap: 'butt' })
        : Plot.dot(points, { fill: stroke });
    if (dots.length === 0) return line;
    const bars = dots.map(([at, value, reach]) => ({ at, low: value - reach, high: value + reach }));
    return [
      line,
      Plot.ruleX(bars, { x: 'at', y1: 'low', y2: 'high', stroke, strokeOpacity: 0.5 }),
      Plot.dot(dots, { fill: stroke, fillOpacity: 0.7, r: 3.5 }),
    ];
  });
  const frame = { width: FIGURE_WIDTH, height, marginLeft: 56, marginTop: 30, marginBottom: 40 };
  const plot = Plot.plot({ document, ...frame, x, y: { grid: true, ...y }, marks });
  plot.querySelector('style')?.remove();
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
  const placing = { transform: `translate(0 ${TOP})`, 'text-anchor': 'middle', 'font-size': 12, color: '#1c1c1c' };
  return svgDocument(
    Math.max(FIGURE_WIDTH, 8 + 1.05 * entryWidth, 16 + 1.25 * widthOf([title])),
    TOP + height + 10 + LINE * Math.ceil(series.length / columns),
    heading(title),
    element('g', placing, plot.innerHTML),
    ...legend,
  );
}
