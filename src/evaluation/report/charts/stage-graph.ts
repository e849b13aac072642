import dagre from '@dagrejs/dagre';
import { element, label, svgDocument } from '../markup.js';

export interface StageNode {
  readonly id: string;
  readonly caption: string;
  readonly isCached: boolean;
  readonly inputs: readonly string[];
}

const LETTER_WIDTH = 7.2;
const HEIGHT = 42;
const SPACING = { marginx: 20, marginy: 20, nodesep: 24, edgesep: 10, ranksep: 44 };
const EDGE = { fill: 'none', stroke: '#999', 'stroke-linejoin': 'round', 'marker-end': 'url(#arrow)' };

export function formatDot(stages: readonly StageNode[]): string {
  const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  const nodes = stages.map(({ id, caption }) => `  ${quoted(id)} [label=${quoted(`${id}\n${caption}`)}];`);
  const edges = stages.flatMap(({ id, inputs }) => inputs.map((input) => `  ${quoted(input)} -> ${quoted(id)};`));
  return ['digraph {', '  node [shape=box];', ...nodes, ...edges, '}\n'].join('\n');
}

/** Stages from top to bottom, green where all is cached. */
export function drawStages(stages: readonly StageNode[]): string {
  const graph = new dagre.graphlib.Graph().setGraph(SPACING);
  for (const [k, { id, caption }] of stages.entries()) {
    const width = 20 + LETTER_WIDTH * Math.max(1.15 * id.length, 0.88 * caption.length);
    graph.setNode(String(k), { width, height: HEIGHT });
  }
  for (const [k, { inputs }] of stages.entries())
    for (const input of inputs) graph.setEdge(String(stages.findIndex(({ id }) => id === input)), String(k), {});
  dagre.layout(graph);
  const arrow = element(
    'marker',
    { id: 'arrow', viewBox: '0 0 8 8', refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: 'auto' },
    element('path', { d: 'M0 0L8 4L0 8z', fill: '#777' }),
  );
  const edges = graph.edges().map((edge) => {
    const points = graph.edge(edge).points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`);
    return element('polyline', { points: points.join(' '), ...EDGE });
  });
  const boxes = stages.map(({ id, caption, isCached }, k) => {
    const { x, y, width } = graph.node(String(k));
    const box = { x: x - width / 2, y: y - HEIGHT / 2, width, height: HEIGHT };
    return [
      element('rect', { ...box, rx: 5, fill: isCached ? '#e2f2e4' : '#fdf0dd', stroke: '#777' }),
      label(id, { x, y: y - 3, 'text-anchor': 'middle', 'font-weight': 600 }),
      label(caption, { x, y: y + 13, 'text-anchor': 'middle', 'font-size': 11, fill: '#555' }),
    ].join('');
  });
  return svgDocument(graph.graph().width ?? 0, graph.graph().height ?? 0, arrow, ...edges, ...boxes);
}
