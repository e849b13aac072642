import { boxAround, type Area, type Box, type Point, type Shape } from '../../wind/area.js';
import type { Climate } from '../../wind/climate.js';
import { element, escape, label, svgDocument } from './markup.js';
import { windRose } from './wind-rose.js';

const TURBINE = '#c2410c';
const MARGIN = 24;
const LINE = 16;

export interface FarmMap {
  readonly title: string;
  readonly subtitle: string;
  readonly area: Area;
  readonly layout: readonly Point[];
  readonly spacing: number;
  readonly climate: Climate;
}

/** One layout in its boundary, beside its wind rose. The pale discs touch where turbines are as close as they may be. */
export function drawFarm({ title, subtitle, area, layout, spacing, climate }: FarmMap): string {
  const { low, high } = boxAround(area.boundary);
  const box = {
    low: { x: low.x - spacing / 2, y: low.y - spacing / 2 },
    high: { x: high.x + spacing / 2, y: high.y + spacing / 2 },
  };
  const view = new View(box, { x: MARGIN, y: 70 }, 620, 560);
  const right = MARGIN + Math.max(view.width, 420);
  const bottom = 70 + view.height;
  const bar =
    [5, 2, 1]
      .map((digit) => digit * 10 ** Math.floor(Math.log10(140 / view.scale)))
      .find((metres) => metres * view.scale <= 140) ?? 1;
  return svgDocument(
    right + 230,
    Math.max(bottom + 45, 320),
    label(title, { x: MARGIN, y: 30, 'font-size': 17, 'font-weight': 600 }),
    label(subtitle, { x: MARGIN, y: 51, fill: '#555' }),
    view.shape(area.boundary, { fill: '#eef5fb', stroke: '#47708f' }),
    element('clipPath', { id: 'boundary' }, view.shape(area.boundary, {})),
    ...area.exclusions.map((shape) =>
      view.shape(shape, { fill: '#d4d4d4', stroke: '#777', 'stroke-dasharray': '4 3', 'clip-path': 'url(#boundary)' }),
    ),
    ...layout.map((centre) => view.shape({ centre, radius: spacing / 2 }, { fill: TURBINE, opacity: 0.1 })),
    ...layout.map((place, k) => view.dot(place, 4, TURBINE, element('title', {}, escape(`turbine ${k + 1}`)))),
    element('path', {
      d: `M${MARGIN} ${Math.round(bottom + 20)}v5h${(bar * view.scale).toFixed(1)}v-5`,
      fill: 'none',
      stroke: '#1c1c1c',
    }),
    label(bar >= 1000 ? `${bar / 1000} km` : `${bar} m`, { x: MARGIN + bar * view.scale + 8, y: bottom + 27 }),
    windRose(climate, { x: right + 115, y: 175 }, 85),
  );
}

export interface Comparison {
  readonly title: string;
  readonly sites: readonly Point[];
  readonly climate: Climate;
  /** A caption is a list of lines. `x` is missing where the method found no solution. */
  readonly panels: readonly {
    readonly method: string;
    readonly caption: readonly string[];
    readonly x?: Float64Array;
  }[];
}

/** Each method's layout of one instance, as in the paper's Figure 4. */
export function drawComparison({ title, sites, climate, panels }: Comparison): string {
  const box = boxAround({ corners: sites });
  const columns = 3;
  const width = 270;
  const heading = 26 + LINE * Math.max(1, ...panels.map(({ caption }) => caption.length));
  const height = Math.max(215, heading + new View(box, { x: 0, y: 0 }, 240, 240).height + 18);
  const cornerOf = (place: number): Point => ({
    x: MARGIN + width * (place % columns),
    y: 50 + height * Math.floor(place / columns),
  });
  const radius = Math.min(5, 95 / Math.sqrt(sites.length));
  const drawn = panels.map(({ method, caption, x }, k) => {
    const corner = cornerOf(k + 1);
    const view = new View(box, { x: corner.x + radius, y: corner.y + heading }, 240, 240);
    const free = sites
      .filter((_, site) => !x?.[site])
      .map((site) => view.place(site))
      .map((at) => `M${at.x.toFixed(1)} ${at.y.toFixed(1)}h0`);
    return [
      label(method, {
        x: corner.x,
        y: corner.y + 12,
        'font-weight': 600,
        ...(method.length > 34 && { textLength: 250, lengthAdjust: 'spacingAndGlyphs' }),
      }),
      ...caption.map((line, row) =>
        label(line, { x: corner.x, y: corner.y + 28 + LINE * row, 'font-size': 12, fill: '#555' }),
      ),
      element('path', { d: free.join(''), stroke: '#c9c9c9', 'stroke-width': radius * 0.7, 'stroke-linecap': 'round' }),
      ...sites.filter((_, site) => x?.[site]).map((site) => view.dot(site, radius, TURBINE)),
    ].join('');
  });
  return svgDocument(
    MARGIN + columns * width,
    cornerOf(panels.length).y + height,
    label(title, { x: MARGIN, y: 30, 'font-size': 17, 'font-weight': 600 }),
    windRose(climate, { x: MARGIN + 120, y: 140 }, 66),
    ...drawn,
  );
}

/** Metres to pixels, with north up. */
class View {
  readonly scale: number;
  readonly width: number;
  readonly height: number;

  constructor(
    private readonly box: Box,
    private readonly corner: Point,
    maxWidth: number,
    maxHeight: number,
  ) {
    const east = box.high.x - box.low.x || 1;
    const north = box.high.y - box.low.y || 1;
    this.scale = Math.min(maxWidth / east, maxHeight / north);
    this.width = east * this.scale;
    this.height = north * this.scale;
  }

  place({ x, y }: Point): Point {
    return {
      x: this.corner.x + (x - this.box.low.x) * this.scale,
      y: this.corner.y + (this.box.high.y - y) * this.scale,
    };
  }

  dot(point: Point, radius: number, fill: string, ...children: string[]): string {
    const { x, y } = this.place(point);
    return element('circle', { cx: x, cy: y, r: radius, fill }, ...children);
  }

  shape(shape: Shape, style: Readonly<Record<string, string | number>>): string {
    if ('radius' in shape) {
      const { x, y } = this.place(shape.centre);
      return element('circle', { cx: x, cy: y, r: shape.radius * this.scale, ...style });
    }
    const points = shape.corners
      .map((corner) => this.place(corner))
      .map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`);
    return element('polygon', { points: points.join(' '), ...style });
  }
}
