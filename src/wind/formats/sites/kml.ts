import { parseDecimal } from '../../../base/files/decimal.js';
import { errorAt, quote } from '../../../base/input-error.js';
import type { Point } from '../../area.js';
import { allNamed, parseXml, type XmlElement } from '../../../base/files/xml.js';
import { WGS84 } from './crs.js';
import { couldBeDegrees, isClosed, regionOf, type Drawing, type Feature } from './drawing.js';

/** With the names of the folders that it is in. */
type Placemark = XmlElement & { readonly folders: readonly string[] };

export function parseKml(text: string, file: string): Drawing {
  const root = parseXml(text, file);
  const features = placemarksIn(root, []).map((placemark, k) => featureOf(placemark, `placemark ${k + 1}`, file));
  if (features.length === 0) throw errorAt({ file }, 'expected KML with at least one Placemark');
  if (allNamed(root, 'NetworkLink').length > 0)
    throw errorAt({ file }, 'its NetworkLink may hold more of the site; save the linked places in the file itself');
  return { source: file, crs: WGS84, features, notes: [] };
}

/** The outermost Document is the file. One inside it is a layer, as a Folder is. */
function placemarksIn(parent: XmlElement, folders: readonly string[]): Placemark[] {
  return parent.children.flatMap((child) => {
    if (child.name === 'Placemark') return { ...child, folders };
    const isFolder = child.name === 'Folder' || (child.name === 'Document' && parent.name !== 'kml');
    return placemarksIn(child, isFolder ? [...folders, textOf(child, 'name')] : folders);
  });
}

function featureOf(placemark: Placemark, place: string, file: string): Feature {
  const pointsOf = (element: XmlElement): Point[] =>
    (allNamed(element, 'coordinates')[0]?.text ?? '')
      .replace(/\s*,\s*/g, ',')
      .split(/\s+/)
      .map((tuple) => {
        const numbers = tuple.split(',').map(parseDecimal);
        const [x, y] = numbers;
        if (numbers.length <= 3 && couldBeDegrees({ x, y })) return { x, y };
        throw errorAt({ file }, `${place}: expected longitude,latitude, found ${quote(tuple)}`);
      });
  const polygons = allNamed(placemark, 'Polygon').map((polygon) => {
    const [outer, inner] = ['outerBoundaryIs', 'innerBoundaryIs'].map((name) =>
      allNamed(polygon, name).flatMap((each) => allNamed(each, 'LinearRing')),
    );
    if (outer.length !== 1) throw errorAt({ file }, `${place}: expected a Polygon with one outerBoundaryIs`);
    return [...outer, ...inner].map(pointsOf);
  });
  const closedLines = ['LineString', ...(polygons.length === 0 ? ['LinearRing'] : [])]
    .flatMap((name) => allNamed(placemark, name).map(pointsOf))
    .filter(isClosed);
  const data = ['Data', 'SimpleData']
    .flatMap((name) => allNamed(placemark, name))
    .map((item) => [item.attributes.name ?? '', allNamed(item, 'value')[0]?.text ?? item.text] as const);
  return {
    place,
    labels: Object.fromEntries([
      ['name', textOf(placemark, 'name')],
      ['description', textOf(placemark, 'description')],
      // Google Earth saves the places that are unticked too.
      ['visibility', textOf(placemark, 'visibility') || '1'],
      ...placemark.folders.map((name, k) => [`folder ${k + 1}`, name] as const),
      ...data,
    ]),
    regions: [...polygons.map(regionOf), ...closedLines.map((line) => regionOf([line]))],
    points: allNamed(placemark, 'Point').flatMap(pointsOf),
  };
}

function textOf({ children }: XmlElement, tag: string): string {
  return children.find(({ name }) => name === tag)?.text ?? '';
}
