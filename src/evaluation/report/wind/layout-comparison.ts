import { boxAround, type Point } from '../../../wind/area.js';
import type { Climate } from '../../../wind/climate.js';
import { View } from './map-view.js';
import { element, label, svgDocument } from '../markup.js';
import { windRose } from './wind-rose.js';

const MARGIN = 24;
const LINE = 16;

export interface Comparison {
  readonly title: string;
  readonly sites: readonly Point[];
  readonly climate: Climate;
  /** A caption is a list of lines. `x` is missing where the method found no solution. */
  readonly panels: readonly {
    readonly method: string;
    readonly colour: string;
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
  const drawn = panels.map(({ method, colour, caption, x }, k) => {
    const corner = cornerOf(k + 1);
    const view = new View(box, { x: corner.x + radius, y: corner.y + heading }, 240, 240);
    const free = sites
      .filter((_, site) => !x?.[site])
      .map((site) => view.place(site))
      .map((at) => `M${at.x.toFixed(1)} ${at.y.toFixed(1)}h0`);
    const squeezed = method.length > 34 && { textLength: 250, lengthAdjust: 'spacingAndGlyphs' };
    return [
      label(method, { x: corner.x, y: corner.y + 12, 'font-weight': 600, ...squeezed }),
      ...caption.map((line, row) =>
        label(line, { x: corner.x, y: corner.y + 28 + LINE * row, 'font-size': 12, fill: '#555' }),
      ),
      element('path', { d: free.join(''), stroke: '#c9c9c9', 'stroke-width': radius * 0.7, 'stroke-linecap': 'round' }),
      ...sites.filter((_, site) => x?.[site]).map((site) => view.dot(site, radius, { fill: colour })),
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
