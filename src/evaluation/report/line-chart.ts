import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { element, label, svgDocument } from './markup.js';

export interface Series {
  readonly name: string;
  /** Series with one number look alike in every chart. */
  readonly style: number;
  readonly points: readonly (readonly [x: number, y: number])[];
}

export interface Chart {
  readonly title: string;
  readonly x: Plot.ScaleOptions;
  readonly y: Plot.ScaleOptions;
  readonly curve: 'linear' | 'step-after';
  readonly series: readonly Series[];
  /** Two small ones fit side by side on a page. */
  readonly isSmall?: boolean;
}

const TOP = 30;
const LINE = 19;
const LETTER = 8;
const COLOURS = ['#1f5fbf', '#e69f00', '#d62728', '#17becf', '#2ca02c', '#8a4fd6', '#111111'];
const DASHES = ['none', '7 3', '2 3', '9 3 2 3'];

/** A picture that stands alone. Plot's own legend is HTML, and it never sees a name of the user's. */
export function drawChart({ title, x, y, curve, series, isSmall }: Chart): string {
  const [width, height] = isSmall ? [300, 230] : [620, 330];
  const { document } = parseHTML('<html><body></body></html>');
  const marks = series.flatMap(({ points, style }) => {
    const { stroke, 'stroke-dasharray': strokeDasharray } = strokeOf(style);
    return points.length > 1
      ? Plot.line(points, { curve, stroke, strokeDasharray, strokeWidth: 2, strokeLinecap: 'butt' })
      : Plot.dot(points, { fill: stroke });
  });
  const frame = { width, height, marginLeft: 56, marginTop: 30, marginBottom: 40 };
  const plot = Plot.plot({ document, ...frame, x, y: { grid: true, ...y }, marks });
  plot.querySelector('style')?.remove();
  const legend = series.flatMap(({ name, style }, k) => {
    const level = TOP + 34 + LINE * k;
    return [
      element('line', { x1: width, x2: width + 26, y1: level, y2: level, 'stroke-width': 2, ...strokeOf(style) }),
      label(name, { x: width + 32, y: level + 4 }),
    ];
  });
  const placing = { transform: `translate(0 ${TOP})`, 'text-anchor': 'middle', 'font-size': 12, color: '#1c1c1c' };
  return svgDocument(
    Math.max(width + 44 + LETTER * Math.max(21, ...series.map(({ name }) => name.length)), 16 + 10 * title.length),
    TOP + Math.max(height, 34 + LINE * series.length),
    label(title, { x: 8, y: 22, 'font-size': 15, 'font-weight': 600 }),
    element('g', placing, plot.innerHTML),
    ...legend,
  );
}

function strokeOf(style: number): { stroke: string; 'stroke-dasharray': string } {
  return {
    stroke: COLOURS[style % COLOURS.length],
    'stroke-dasharray': DASHES[Math.floor(style / COLOURS.length) % DASHES.length],
  };
}
