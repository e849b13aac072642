import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { groupBy } from '../lists/group.js';
import type { Evaluation, GapCurve } from '../metrics/evaluation.js';
import type { Figure } from './figures.js';
import { escape } from './markup.js';
import { collectionTable, summaryTable, sweepTable, type Table } from './tables.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c; background: #fff }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.8rem; text-align: right; border-bottom: 1px solid #ddd }
.word { text-align: left }
figure { margin: 0 }
svg { max-width: 100%; height: auto }`;

/** More than Plot's ten, as the usual comparison has eleven methods. */
const COLOURS = [
  '#1f5fbf',
  '#e69f00',
  '#d62728',
  '#17becf',
  '#2ca02c',
  '#f07fc0',
  '#8a4fd6',
  '#7f7f7f',
  '#8c564b',
  '#b5bd22',
  '#111111',
  '#9ec5f8',
  '#006d5b',
  '#ffb38a',
];

/** One page that needs nothing beside it. */
export function formatPage(
  evaluation: Evaluation,
  caveats: readonly string[],
  figures: readonly Figure[] = [],
): string {
  const plots = groupBy(evaluation.curves, ({ group }) => group).map(
    (curves) => `<h3>${escape(curves[0].group)}</h3>\n${gapPlot(curves)}`,
  );
  const collection =
    evaluation.collection.length > 0 ? ['<h2>Training data</h2>', htmlTable(collectionTable(evaluation))] : [];
  return [
    '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>mbqp results</title>\n<style>${STYLE}</style>`,
    '<h1>Results</h1>',
    '<p>Means over the instances. Lower is better for gap and integral; a win is the lowest integral on an instance.</p>',
    htmlTable(summaryTable(evaluation)),
    ...caveats.map((caveat) => `<p>${escape(caveat)}</p>`),
    ...(evaluation.sweep.length > 0 ? ['<h2>By parameter</h2>', htmlTable(sweepTable(evaluation))] : []),
    '<h2>Primal gap over time</h2>',
    ...plots,
    ...groupBy(figures, ({ heading }) => heading).flatMap((own) => [
      `<h2>${escape(own[0].heading)}</h2>`,
      ...own.map(({ svg }) => svg),
    ]),
    ...collection,
    '</html>\n',
  ].join('\n');
}

function gapPlot(curves: readonly GapCurve[]): string {
  const { document } = parseHTML('<html><body></body></html>');
  const data = curves.flatMap(({ method, points }) => points.map((point) => ({ ...point, method })));
  return Plot.plot({
    document,
    width: 800,
    height: 380,
    marginBottom: 40,
    style: { fontSize: '12px' },
    x: { label: 'Seconds' },
    y: {
      label: 'Mean primal gap (square-root scale)',
      type: 'sqrt',
      domain: [0, 1],
      ticks: [0, 0.01, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1],
      tickFormat: '~f',
      grid: true,
    },
    color: { legend: true, type: 'categorical', range: COLOURS },
    marks: [Plot.line(data, { x: 'time', y: 'gap', stroke: 'method', curve: 'step-after' })],
  }).outerHTML;
}

function htmlTable({ header, wordColumns, rows }: Table): string {
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell, column) => `<${tag}${column < wordColumns ? ' class="word"' : ''}>${escape(cell)}</${tag}>`).join('')}</tr>`;
  return ['<table>', line('th', header), ...rows.map((cells) => line('td', cells)), '</table>'].join('\n');
}
