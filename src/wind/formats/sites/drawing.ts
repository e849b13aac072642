import type { Point, Region, Shape } from '../../area.js';
import type { Unit } from '../units.js';
import type { Crs } from './crs.js';

/** The shapes or the points of one file or flag, in its own coordinates. */
export interface Drawing {
  /** The file or the flag, as messages name it. */
  readonly source: string;
  readonly crs?: Crs;
  /** Whether it only says longitude and latitude, which `--crs` may put on another datum. */
  readonly isDatumImplied?: boolean;
  /** The unit of the coordinates, if the file states one. A radius is always in metres. */
  readonly unit?: Unit;
  /** If given, only this point is in the drawing's coordinates, and the shapes are offsets from it in metres. */
  readonly anchor?: Point;
  readonly features: readonly Feature[];
  readonly notes: readonly string[];
}

export interface Feature {
  /** As in "line 4". */
  readonly place: string;
  /** Its other cells or properties, by their titles. */
  readonly labels: Readonly<Record<string, string>>;
  readonly regions: readonly Region[];
  readonly points: readonly Point[];
  /** Set where the format tells parcels from exclusions. Otherwise the labels decide. */
  readonly isExclusion?: boolean;
}

/** In metres, or any other unit. Nothing on Earth is further from an origin. */
export const FURTHEST = 1e8;

/** For coordinates that are too close together to be metres. */
export const ADVICE_ON_UNITS =
  'The coordinates look like degrees or kilometres: title them longitude and latitude (or add --crs lonlat), x_km and y_km, or x_m and y_m if they are metres.';

export function regionOf([outline, ...holes]: readonly (readonly Point[])[]): Region {
  return { outline: polygonOf(outline), holes: holes.map(polygonOf) };
}

/** A line that ends where it began is taken for a polygon, as CAD programs draw them so. */
export function isClosed(line: readonly Point[]): boolean {
  return line.length > 3 && isSame(line[0], line[line.length - 1]);
}

export function isSame(one: Point, other: Point): boolean {
  return one.x === other.x && one.y === other.y;
}

/** Every point, corner and centre. */
export function positionsIn({ anchor, features }: Pick<Drawing, 'anchor' | 'features'>): Point[] {
  if (anchor) return [anchor];
  return features.flatMap(({ regions, points }) => [
    ...points,
    ...regions.flatMap(({ outline }) => ('corners' in outline ? outline.corners : [outline.centre])),
  ]);
}

export function couldBeDegrees({ x, y }: Point): boolean {
  return x >= -180 && x <= 360 && Math.abs(y) <= 90;
}

/** The same place, with a longitude on the other's side of the date line. */
export function unwrappedNear({ x, y }: Point, other: Point): Point {
  return { x: x - 360 * Math.round((x - other.x) / 360), y };
}

function polygonOf(ring: readonly Point[]): Shape {
  return { corners: ring.filter((corner, k) => !isSame(corner, ring[(k + 1) % ring.length])) };
}
