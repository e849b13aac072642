import type { Point, Region } from '../../area.js';
import { isIea37Layout } from '../iea37.js';
import { unitOf } from '../units.js';
import { withKnownKeys } from '../windio-keys.js';
import type { YamlNode } from '../yaml-node.js';
import { crsNamed, type Crs } from './crs.js';
import { regionOf, type Drawing, type Feature } from './drawing.js';

const CONSTRAINTS = 'optimisation.constraints.area_constraints';
/** In metres. Heights that differ by less hardly move a hub within a wake. */
const FLAT = 10;

export function boundariesIn(root: YamlNode): YamlNode | undefined {
  return root.find(`${CONSTRAINTS}.parcels`, 'site.boundaries', 'boundaries');
}

export function exclusionsIn(root: YamlNode): YamlNode[] {
  return ['site.exclusions', 'exclusions', `${CONSTRAINTS}.exclusion_zones`].flatMap((path) => root.find(path) ?? []);
}

export function layoutsIn(root: YamlNode): YamlNode | undefined {
  return isIea37Layout(root) ? root.get('definitions', 'position') : root.find('wind_farm.layouts', 'layouts');
}

/** A windIO site or system, or a boundary of IEA Wind Task 37. */
export function parseYamlSite(root: YamlNode): Drawing {
  const boundaries = boundariesIn(withKnownKeys(root));
  if (!boundaries) throw root.error('expected a windIO site or system with "boundaries"');
  const shapes = [boundaries, ...exclusionsIn(root)].flatMap((node) =>
    shapesIn(node).map((shape) => ({ ...shape, isExclusion: node !== boundaries })),
  );
  const features = shapes.map(({ region, name, isExclusion }, k): Feature => ({
    place: `shape ${k + 1}`,
    labels: name ? { name } : {},
    regions: [region],
    points: [],
    isExclusion,
  }));
  const notes = root.find(`${CONSTRAINTS}.parcels`) ? ['the parcels of its "area_constraints" are the site'] : [];
  return { source: root.file, crs: crsOf(shapes.map(({ node }) => node)), features, notes };
}

/** A windIO farm or system, or a layout of IEA Wind Task 37. */
export function parseYamlLayout(root: YamlNode): Drawing {
  const layouts = layoutsIn(withKnownKeys(root));
  if (!layouts) throw root.error('expected a windIO farm or system with "layouts"');
  if (isIea37Layout(root)) {
    const items = layouts.get('items');
    const unit = unitOf('length', String(layouts.get('units').value));
    const points = items.isList ? pairsIn(items) : pointsIn(items, 'xc', 'yc');
    return { source: root.file, unit, features: turbinesAt(points), notes: [] };
  }
  // Before windIO 2, layouts had names.
  const all = layouts.find('coordinates') ? [layouts] : layouts.entries().map(([, layout]) => layout);
  if (all.length > 1)
    throw layouts.error(`its ${all.length} layouts may be farms or alternatives; keep one, or join them`);
  const layout = (all.at(0) ?? layouts).only('coordinates turbine_types turbine_identifiers');
  const coordinates = layout.get('coordinates').only('x y z crs');
  const heights = coordinates.find('z')?.numbers() ?? [];
  if (heights.some((z) => Math.abs(z - heights[0]) > FLAT))
    throw coordinates.get('z').error('the energy would be for a flat site; remove "z" to accept that');
  return { source: root.file, crs: crsOf([coordinates]), features: turbinesAt(pointsIn(coordinates)), notes: [] };
}

function shapesIn(parent: YamlNode): { region: Region; node: YamlNode; name?: string }[] {
  if (parent.keys().length === 0) throw parent.error('expected "polygons" or a "circle"');
  // IEA Wind Task 37 lists its parcels by their names.
  const isWindIo = parent.find('polygons', 'circle') && parent.only('polygons circle');
  return parent.entries().flatMap(([name, node]) => {
    if (name === 'polygons')
      return node.items().map((each) => ({ region: regionOf([pointsIn(each.only('x y z crs'))]), node: each }));
    if (name !== 'circle') return isWindIo ? [] : { region: regionOf([pairsIn(node)]), node, name };
    const centre = node.only('center radius').get('center');
    const [x, y] = ['x', 'y'].map((axis) => centre.get(axis).number());
    return { region: { outline: { centre: { x, y }, radius: node.get('radius').amount() }, holes: [] }, node: centre };
  });
}

function pointsIn(node: YamlNode, east = 'x', north = 'y'): Point[] {
  const xs = node.get(east).numbers();
  const ys = node.get(north).numbers(xs.length);
  return xs.map((x, k) => ({ x, y: ys[k] }));
}

function pairsIn(node: YamlNode): Point[] {
  const pairs = node.items().map((pair) => pair.numbers(2));
  return pairs.map(([x, y]) => ({ x, y }));
}

function turbinesAt(points: readonly Point[]): Feature[] {
  return points.map((point, k) => ({ place: `turbine ${k + 1}`, labels: {}, regions: [], points: [point] }));
}

function crsOf(nodes: readonly YamlNode[]): Crs | undefined {
  const stated = nodes.flatMap((node) => node.find('crs') ?? []);
  const other = stated.find(({ value }) => value !== stated[0].value);
  if (other) throw other.error('expected the same coordinate system for every shape');
  return stated.length > 0 ? crsNamed(String(stated[0].value)) : undefined;
}
