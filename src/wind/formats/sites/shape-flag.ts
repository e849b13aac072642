import { parseDecimal } from '../../../base/files/decimal.js';
import { InputError, quote } from '../../../base/input-error.js';
import type { Point, Region } from '../../area.js';
import { FURTHEST, regionOf, type Drawing } from './drawing.js';

export const SHAPE_FORMS = 'rectangle:WIDTH,HEIGHT[,X,Y], circle:RADIUS[,X,Y], polygon:X,Y,X,Y,X,Y… or a file';

/** A shape as a flag gives it, if it is one. A rectangle is placed by its south-west corner and a circle by its centre. */
export function parseShapeFlag(text: string): Drawing | undefined {
  const [, form, list] = /^(rectangle|circle|polygon):(.*)$/is.exec(text) ?? [];
  if (!form) return undefined;
  const numbers = list
    .split(/[\s,;x]+/)
    .filter(Boolean)
    .map(parseDecimal);
  const shape = numbers.every((value) => Math.abs(value) <= FURTHEST) && shapeOf(form.toLowerCase(), numbers);
  if (!shape) throw new InputError(`${quote(text)}: expected ${SHAPE_FORMS}, in metres`);
  const feature = { place: '', labels: {}, regions: [shape.region], points: [] };
  return { source: quote(text), anchor: shape.anchor, features: [feature], notes: [] };
}

function shapeOf(form: string, numbers: readonly number[]): { region: Region; anchor?: Point } | undefined {
  if (form === 'circle') {
    const [radius, x = 0, y = 0] = numbers;
    const region = { outline: { centre: { x: 0, y: 0 }, radius }, holes: [] };
    return [1, 3].includes(numbers.length) && radius > 0 ? { region, anchor: { x, y } } : undefined;
  }
  if (form === 'rectangle') {
    const [width, height, x = 0, y = 0] = numbers;
    const isValid = [2, 4].includes(numbers.length) && width > 0 && height > 0;
    return isValid ? { region: polygonOf([0, 0, width, 0, width, height, 0, height]), anchor: { x, y } } : undefined;
  }
  return numbers.length >= 6 && numbers.length % 2 === 0 ? { region: polygonOf(numbers) } : undefined;
}

function polygonOf(numbers: readonly number[]): Region {
  const corners = Array.from({ length: numbers.length / 2 }, (_, k) => ({ x: numbers[2 * k], y: numbers[2 * k + 1] }));
  return regionOf([corners]);
}
