import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { element, printable } from '../markup.js';

/** A plot as an SVG group that starts `top` pixels down. */
export function plotAt(top: number, options: Plot.PlotOptions): string {
  const { document } = parseHTML('<html><body></body></html>');
  const plot = Plot.plot({ document, ...options });
  plot.querySelector('style')?.remove();
  const style = { 'text-anchor': 'middle', 'font-size': 12, color: '#1c1c1c' };
  return element('g', { transform: `translate(0 ${top})`, ...style }, plot.innerHTML);
}

/** An axis with a band for each name. Marks give the name's index, so that Plot never reads it as a date or a number. */
export function bandsOf(names: readonly string[]): Plot.ScaleOptions {
  const tickFormat = (k: number): string => printable(names[k]).replaceAll('\n', ' ');
  return { type: 'band', domain: [...names.keys()], tickFormat, tickSize: 0, label: null, padding: 0, round: false };
}
