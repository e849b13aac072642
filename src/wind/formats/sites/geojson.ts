import { errorAt, messageOf, quote } from '../../../base/input-error.js';
import type { Point, Region } from '../../area.js';
import { crsNamed, WGS84, type Crs } from './crs.js';
import { couldBeDegrees, FURTHEST, isClosed, positionsIn, regionOf, type Drawing, type Feature } from './drawing.js';

/** The standard has longitude and latitude alone, but GIS programs also write projected coordinates and a `crs`. */
export function parseGeoJson(text: string, file: string): Drawing {
  const root = objectOf(parseJson(text, file));
  const items = root.type === 'FeatureCollection' ? root.features : [root];
  if (!Array.isArray(items) || typeof root.type !== 'string')
    throw errorAt({ file }, 'expected GeoJSON: a FeatureCollection, a Feature or a geometry');
  const features = items.map(objectOf).map((item, k): Feature => {
    const place = `feature ${k + 1}`;
    const error = (cause: string): Error => errorAt({ file }, `${place}: ${cause}`);
    const labels = Object.entries(objectOf(item.properties))
      .filter(([, value]) => value !== null)
      .map(([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)] as const);
    const geometry = item.type === 'Feature' || 'geometry' in item ? item.geometry : item;
    const parts = partsOf(geometry, error);
    const regions = parts.filter((part) => 'outline' in part);
    return { place, labels: Object.fromEntries(labels), regions, points: parts.filter((part) => 'x' in part) };
  });
  // PostGIS names the system in each geometry.
  const holders = [root, ...items.flatMap((item) => [item, objectOf(item).geometry].map(objectOf))];
  const members = new Map(holders.filter((each) => 'crs' in each).map(({ crs }) => [JSON.stringify(crs), crs]));
  const systems = [...members.values()].map((member) => crsOf(member, file));
  if (systems.some((each) => each?.name !== systems[0]?.name))
    throw errorAt({ file }, 'its shapes name several coordinate systems; export them in one');
  if (systems.length > 0) return { source: file, crs: systems[0], features, notes: [] };
  if (positionsIn({ features }).every(couldBeDegrees)) return { source: file, crs: WGS84, features, notes: [] };
  if (positionsIn({ features }).every(({ x, y }) => couldBeDegrees({ x: y, y: x })))
    throw errorAt({ file }, 'a latitude is beyond 90°; GeoJSON has the longitude first');
  return { source: file, features, notes: ['its coordinates cannot be degrees, and it names no coordinate system'] };
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = offset ? text.slice(0, Number(offset)).split('\n').length : undefined;
    throw errorAt({ file, line }, `is not valid JSON: ${messageOf(error)}`);
  }
}

/** A `crs` of null says that the coordinates belong to none. */
function crsOf(member: unknown, file: string): Crs | undefined {
  if (member === null) return undefined;
  const { name, code } = objectOf(objectOf(member).properties);
  const stated = typeof member === 'string' ? member : (name ?? code);
  if (typeof stated === 'string' || typeof stated === 'number') return crsNamed(String(stated));
  throw errorAt({ file }, 'expected "crs" to have a name, such as EPSG:32632');
}

function partsOf(geometry: unknown, error: (cause: string) => Error): (Point | Region)[] {
  if (geometry === null || geometry === undefined) return [];
  const { type, coordinates, geometries } = objectOf(geometry);
  const listOf = (value: unknown): unknown[] => {
    if (Array.isArray(value) && value.length > 0) return value;
    throw error(`the coordinates are not those of a ${String(type)}`);
  };
  const pointOf = (value: unknown): Point => {
    const [x, y] = listOf(value);
    if (typeof x === 'number' && typeof y === 'number' && Math.hypot(x, y) <= FURTHEST) return { x, y };
    throw error(`expected a position of two numbers, found ${quote(JSON.stringify(value))}`);
  };
  const lineOf = (value: unknown): Point[] => listOf(value).map(pointOf);
  if (type === 'GeometryCollection') return listOf(geometries).flatMap((each) => partsOf(each, error));
  const [, multi, kind] = /^(Multi)?(Point|LineString|Polygon)$/.exec(String(type)) ?? [];
  if (!kind) throw error(`${quote(String(type))} is no geometry of GeoJSON`);
  return (multi ? listOf(coordinates) : [coordinates]).flatMap<Point | Region>((part) => {
    if (kind === 'Point') return pointOf(part);
    if (kind === 'Polygon') return regionOf(listOf(part).map(lineOf));
    return isClosed(lineOf(part)) ? regionOf([lineOf(part)]) : [];
  });
}

function objectOf(value: unknown): Readonly<Record<string, unknown>> {
  return typeof value === 'object' ? { ...value } : {};
}
