import type { Point } from '../../../wind/area.js';
import type { View } from './map-view.js';
import { element, label } from '../markup.js';

/** The user's coordinates, in which a map's axes are drawn. */
export interface Coordinates {
  readonly titles: readonly [string, string];
  readonly isGeographic: boolean;
  of(point: Point): Point;
}

type Pair = readonly [number, number];

/** In pixels. */
const MIN_TICK_GAP = { x: 75, y: 45 };
const TICK_STYLE = { fill: '#555', 'font-size': 11 };

/** A frame with ticks below and to the left. It takes 75 pixels to the left and 42 below. */
export function mapAxes(view: View, coordinates: Coordinates): string {
  const { box, corner, width, height } = view;
  const southWest = coordinates.of(box.low);
  const southEast = coordinates.of({ x: box.high.x, y: box.low.y });
  const northWest = coordinates.of({ x: box.low.x, y: box.high.y });
  const bottom = corner.y + height;
  const east = coordinates.isGeographic && southEast.x < southWest.x ? southEast.x + 360 : southEast.x;
  const across = ticksOf([southWest.x, east], [corner.x, width], width / MIN_TICK_GAP.x);
  const up = ticksOf([southWest.y, northWest.y], [bottom, -height], height / MIN_TICK_GAP.y);
  const strokes = [
    ...across.map(({ at: x }) => `M${x.toFixed(1)} ${bottom.toFixed(1)}v5`),
    ...up.map(({ at: y }) => `M${corner.x} ${y.toFixed(1)}h-5`),
  ];
  const left = corner.x - 20 - 6.5 * Math.max(0, ...up.map(({ text }) => text.length));
  return [
    element('rect', { ...corner, width, height, fill: 'none', stroke: '#999' }),
    element('path', { d: strokes.join(''), stroke: '#999' }),
    ...across.map(({ at: x, text }) => label(text, { x, y: bottom + 18, 'text-anchor': 'middle', ...TICK_STYLE })),
    ...up.map(({ at: y, text }) => label(text, { x: corner.x - 8, y: y + 4, 'text-anchor': 'end', ...TICK_STYLE })),
    label(coordinates.titles[0], { x: corner.x + width / 2, y: bottom + 38, 'text-anchor': 'middle' }),
    label(coordinates.titles[1], {
      transform: `translate(${left} ${(bottom - height / 2).toFixed(1)}) rotate(-90)`,
      'text-anchor': 'middle',
    }),
  ].join('');
}

/** At most about `count` round values, each with its position on an axis that has this start and length in pixels. */
export function ticksOf([from, to]: Pair, [start, length]: Pair, count: number): { at: number; text: string }[] {
  const least = (to - from) / Math.max(2, count);
  const power = Math.floor(Math.log10(least));
  const step = [1, 2, 5].map((digit) => digit * 10 ** power).find((each) => each >= least) ?? 10 ** (power + 1);
  const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, k) => {
    const value = (first + k) * step;
    return { at: start + ((value - from) / (to - from)) * length, text: value.toFixed(digits) };
  });
}
