import { boxAroundAll, type Area, type Point } from '../../../wind/area.js';
import type { Climate } from '../../../wind/climate.js';
import { mapAxes, ticksOf, type Coordinates } from './map-axes.js';
import { View } from './map-view.js';
import { element, escape, label, svgDocument } from '../markup.js';
import { windRose } from './wind-rose.js';

export interface FarmMap {
  readonly title: string;
  readonly subtitle: string;
  readonly area: Area;
  readonly coordinates: Coordinates;
  readonly layout: readonly Point[];
  /** The share of its energy that each turbine loses. */
  readonly losses: readonly number[];
  readonly spacing: number;
  readonly climate: Climate;
}

const MARGIN = 24;
const CORNER = { x: 100, y: 72 };
const PARCEL = { fill: '#eef5fb', stroke: '#47708f' };
const EXCLUSION = { fill: '#d4d4d4', stroke: '#777', 'stroke-dasharray': '4 3' };
const NUMBER = { 'font-size': 10, 'text-anchor': 'middle', stroke: '#fff', 'stroke-width': 2, 'paint-order': 'stroke' };
const SPACING = { fill: '#47708f', opacity: 0.12 };
/** From the least loss to the most. It darkens evenly, so it reads in grey too. */
const RAMP = [
  [255, 237, 160],
  [254, 178, 76],
  [240, 80, 35],
  [150, 0, 38],
];
const KEY_WIDTH = 170;

/** One layout on its site, beside its wind rose and a key. */
export function drawFarm({ title, subtitle, area, coordinates, layout, losses, spacing, climate }: FarmMap): string {
  const { low, high } = boxAroundAll(area.parcels);
  const pad = Math.max(0.6 * spacing, 0.04 * Math.max(high.x - low.x, high.y - low.y));
  const box = { low: { x: low.x - pad, y: low.y - pad }, high: { x: high.x + pad, y: high.y + pad } };
  // A large farm gets a larger map, so that its numbers stay apart.
  const side = Math.max(640, 55 * Math.sqrt(layout.length));
  const view = new View(box, CORNER, side, side);
  const right = CORNER.x + Math.max(view.width, 420) + 36;
  const least = Math.floor(100 * Math.min(...losses));
  const most = Math.ceil(100 * Math.max(...losses));
  const range = [least, Math.max(most, least + 1)] as const;
  const radius = Math.min(7, Math.max(3.5, 0.3 * spacing * view.scale));
  const turbines = layout.map((point, k) => {
    const about = element('title', {}, escape(`turbine ${k + 1}: wake loss ${(100 * losses[k]).toFixed(1)}%`));
    const fill = colourAt((100 * losses[k] - range[0]) / (range[1] - range[0]));
    return view.dot(point, radius, { fill, stroke: '#333', 'stroke-width': 0.8 }, about);
  });
  const numbers = layout
    .map((point) => view.place(point))
    .map(({ x, y }, k) => label(String(k + 1), { x, y: y - radius - 2 }));
  const outlines = area.parcels.map((parcel) => view.region(parcel, { 'clip-rule': 'evenodd' }));
  return svgDocument(
    right + KEY_WIDTH + 40,
    Math.max(CORNER.y + view.height + 55, 520),
    label(title, { x: MARGIN, y: 30, 'font-size': 17, 'font-weight': 600 }),
    label(subtitle, { x: MARGIN, y: 51, fill: '#555' }),
    ...area.parcels.map((parcel) => view.region(parcel, PARCEL)),
    element('clipPath', { id: 'site' }, ...outlines),
    ...area.exclusions.map((exclusion) => view.region(exclusion, { ...EXCLUSION, 'clip-path': 'url(#site)' })),
    ...layout.map((point) => view.dot(point, (spacing * view.scale) / 2, SPACING)),
    ...turbines,
    element('g', NUMBER, ...numbers),
    mapAxes(view, coordinates),
    windRose(climate, { x: right + KEY_WIDTH / 2, y: CORNER.y + 100 }, 80),
    lossKey(range, { x: right, y: 335 }),
    symbolKey(area, { x: right, y: 400 }),
    scaleBar(view, { x: right, y: 490 }),
  );
}

function colourAt(share: number): string {
  const position = share * (RAMP.length - 1);
  const from = Math.min(RAMP.length - 2, Math.floor(position));
  return `rgb(${RAMP[from].map((value, k) => Math.round(value + (position - from) * (RAMP[from + 1][k] - value))).join(',')})`;
}

function lossKey(range: readonly [number, number], { x, y }: Point): string {
  const stops = RAMP.map((colour, k) =>
    element('stop', { offset: k / (RAMP.length - 1), 'stop-color': `rgb(${colour.join(',')})` }),
  );
  return [
    label('Wake loss of a turbine', { x, y }),
    element('linearGradient', { id: 'loss' }, ...stops),
    element('rect', { x, y: y + 8, width: KEY_WIDTH, height: 12, fill: 'url(#loss)' }),
    ...ticksOf(range, [x, KEY_WIDTH], 5).map(({ at, text }) =>
      label(`${text}%`, { x: at, y: y + 35, 'font-size': 11, 'text-anchor': 'middle' }),
    ),
  ].join('');
}

function symbolKey({ exclusions }: Area, { x, y }: Point): string {
  const square = { x: 0, y: -11, width: 14, height: 14 };
  const entries = [
    [element('rect', { ...square, ...PARCEL }), 'Site'],
    ...(exclusions.length > 0 ? [[element('rect', { ...square, ...EXCLUSION }), 'Excluded']] : []),
    [element('circle', { cx: 7, cy: -4, r: 8, ...SPACING, opacity: 0.25 }), 'Half the least spacing'],
  ];
  return entries
    .map(([symbol, text], row) =>
      element('g', { transform: `translate(${x.toFixed(1)} ${y + 22 * row})` }, symbol, label(text, { x: 22, y: 0 })),
    )
    .join('');
}

function scaleBar({ scale }: View, { x, y }: Point): string {
  const longest = 120 / scale;
  const metres =
    [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(longest))).find((each) => each <= longest) ?? 1;
  const d = `M${x.toFixed(1)} ${y - 7}v5h${(metres * scale).toFixed(1)}v-5`;
  const length = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  return element('path', { d, fill: 'none', stroke: '#1c1c1c' }) + label(length, { x: x + metres * scale + 8, y });
}
