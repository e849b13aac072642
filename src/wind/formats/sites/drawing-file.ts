import { existsSync } from 'node:fs';
import { readTextFile } from '../../../base/files/text-file.js';
import { errorAt } from '../../../base/input-error.js';
import { isYamlName, YamlNode } from '../yaml-node.js';
import type { Drawing, Feature } from './drawing.js';
import { parseGeoJson } from './geojson.js';
import { parseKml } from './kml.js';
import { parsePointTable, type PointTable } from './point-table.js';
import { parseShapeFlag, SHAPE_FORMS } from './shape-flag.js';
import { parcelsIn } from './table-parcels.js';
import { parseYamlLayout, parseYamlSite } from './yaml-drawing.js';

/** The value of `--boundary` or `--exclude`. */
export function readShapes(text: string, prefersDegrees = false): Drawing {
  const flag = parseShapeFlag(text);
  if (flag) return flag;
  if (!/\.\w+$/.test(text) && !existsSync(text)) throw errorAt({ file: text }, `expected ${SHAPE_FORMS}`);
  return readDrawing(text, prefersDegrees, parseYamlSite, parcelsIn);
}

export function readPoints(file: string, prefersDegrees = false): Drawing {
  return readDrawing(file, prefersDegrees, parseYamlLayout, ({ lines, labelsOf, pointIn }) =>
    lines.map((line) => ({
      place: `line ${line.number}`,
      labels: labelsOf(line),
      regions: [],
      points: [pointIn(line)],
    })),
  );
}

function readDrawing(
  file: string,
  prefersDegrees: boolean,
  fromYaml: (root: YamlNode) => Drawing,
  fromTable: (points: PointTable) => Feature[],
): Drawing {
  if (/\.kmz$/i.test(file))
    throw errorAt({ file }, 'a KMZ file is a zip archive; unzip it, and give the doc.kml in it');
  if (/\.(shp|gpkg|dxf|dwg)$/i.test(file)) throw errorAt({ file }, 'this format cannot be read; export it as GeoJSON');
  const text = readTextFile(file);
  if (!/\S/.test(text)) throw errorAt({ file }, 'the file is empty');
  if (isYamlName(file)) return fromYaml(YamlNode.of(file, text));
  if (text.trimStart().startsWith('{')) return parseGeoJson(text, file);
  if (text.trimStart().startsWith('<')) return parseKml(text, file);
  const points = parsePointTable(text, file, prefersDegrees);
  return { source: file, ...points.system, features: fromTable(points), notes: points.notes };
}
