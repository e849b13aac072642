import { counted } from '../../../base/counted.js';
import { few } from '../../../base/few.js';
import { errorAt, quote } from '../../../base/input-error.js';
import {
  boxAround,
  boxAroundAll,
  crossingSides,
  edgesOf,
  liesWithin,
  sizeOf,
  type Area,
  type Box,
  type Region,
} from '../../area.js';
import { bareTitle } from '../cells.js';
import type { Crs } from './crs.js';
import { readShapes } from './drawing-file.js';
import { beside, positionsIn, type Drawing, type Feature } from './drawing.js';
import { Frame } from './frame.js';
import { adviceOnUnits, extentOf, looksLikeDegrees } from './scale.js';

export interface Site {
  readonly area: Area;
  readonly frame: Frame;
  /** Each with the file that it is about. */
  readonly notes: readonly { source: string; note: string }[];
}

const MAX_CORNERS = 5000;
const EXCLUSION =
  /exclu(?!sive)|no[\s_-]?(go|build)|keep[\s_-]?out|avoid|restricted|forbidden|prohibited|obstacle|^(is)?[\s_-]?(hole|inner|interior)[\s\d_-]*$/i;
const NAME_TITLE = /^(name|title|label|parcel|polygon|zone|area|lot|plot|block|site|id)(id|name)?$/;

/** All shapes of `--boundary` and `--exclude`, on one plane. The rotor's diameter tells what is too small to be metres. */
export function readSite(
  boundaries: readonly string[],
  excluded: readonly string[],
  { diameter, crs }: { diameter: number; crs?: Crs },
): Site {
  const first = withShapes(readShapes(boundaries[0]));
  const frame = new Frame(first, crs);
  // A file that holds both kinds may be given for both.
  const rest = [
    ...boundaries.slice(1),
    ...excluded.filter((text) => !boundaries.includes(text) || !hasExclusions(readShapes(text))),
  ];
  const drawings = [first, ...rest.map((text) => withShapes(readShapes(text, frame.crs?.isGeographic)))];
  const parcels: Region[] = [];
  const exclusions: Region[] = [];
  const notes = frame.notes.map((note) => ({ source: first.source, note }));
  for (const [k, drawing] of drawings.entries()) {
    const isBoundary = k < boundaries.length;
    const own = regionsOf(drawing, frame, isBoundary);
    parcels.push(...own.parcels);
    exclusions.push(...own.exclusions);
    if (frame.isGuessed(drawing)) refuseOtherUnits(drawing, diameter, isBoundary ? undefined : boxAroundAll(parcels));
    const isOffSite =
      !isBoundary && !own.exclusions.some((each) => overlap(boxAroundAll([each]), boxAroundAll(parcels)));
    if (isOffSite) own.notes.push('it lies outside the site, and so excludes nothing');
    notes.push(...[...drawing.notes, ...own.notes].map((note) => ({ source: drawing.source, note })));
  }
  return { area: { parcels, exclusions }, frame, notes };
}

function withShapes(drawing: Drawing): Drawing {
  const { source, features, crs } = drawing;
  const shaped = features.filter(({ regions }) => regions.length > 0).map((feature) => ({ ...feature, points: [] }));
  if (shaped.length === 0) throw errorAt({ file: source }, 'expected a polygon, and found none');
  for (const feature of shaped) assertPolygons(feature, source, crs?.isGeographic ?? false);
  const others = features.filter(({ regions }) => regions.length === 0).map(titleOf);
  const notes = others.length > 0 ? [`left out as no polygon: ${few(others)}`] : [];
  return { ...drawing, features: shaped, notes: [...drawing.notes, ...notes] };
}

function assertPolygons({ place, regions }: Feature, file: string, isGeographic: boolean): void {
  const fault = (cause: string): Error => errorAt({ file }, place ? `${place}: ${cause}` : cause);
  for (const shape of regions.flatMap(edgesOf)) {
    if ('corners' in shape) {
      const { corners } = shape;
      if (corners.length < 3)
        throw fault(`a polygon needs 3 corners, and this has ${counted(corners.length, 'corner')}`);
      if (corners.length > MAX_CORNERS) throw fault(`a polygon may have at most ${MAX_CORNERS} corners; simplify it`);
      const crossing = crossingSides(isGeographic ? corners.map((corner) => beside(corner, corners[0])) : corners);
      if (crossing)
        throw fault(
          `the sides from corners ${crossing[0] + 1} and ${crossing[1] + 1} cross; list the corners in order`,
        );
    }
    if (!(sizeOf(shape).surface > 0)) throw fault('the shape has no area');
  }
}

function regionsOf(drawing: Drawing, frame: Frame, isBoundary: boolean): Area & { notes: string[] } {
  const { source, features } = drawing;
  const excluding = exclusionsAmong(features, isBoundary);
  const place = (feature: Feature): { feature: Feature; region: Region }[] =>
    feature.regions.map((region) => ({
      feature,
      region: frame.regionOf({ ...region, name: nameOf(feature) }, drawing, excluding.includes(feature)),
    }));
  const parcels = isBoundary ? features.filter((feature) => !excluding.includes(feature)).flatMap(place) : [];
  for (const inner of parcels) {
    const outer = parcels.find((other) => other !== inner && liesWithin(inner.region, other.region));
    if (outer)
      throw errorAt(
        { file: source },
        `${titleOf(inner.feature)} lies inside ${titleOf(outer.feature)}. If it is a hole, name it "exclusion"; if not, remove one of them.`,
      );
  }
  const byLabel = isBoundary ? excluding.filter(({ isExclusion }) => !isExclusion).map(titleOf) : [];
  return {
    parcels: parcels.map(({ region }) => region),
    exclusions: excluding.flatMap(place).map(({ region }) => region),
    notes: byLabel.length > 0 ? [`taken for an exclusion by its label: ${few(byLabel)}`] : [],
  };
}

function exclusionsAmong(features: readonly Feature[], isBoundary: boolean): readonly Feature[] {
  if (isBoundary) return features.every(isMarked) ? [] : features.filter(isMarked);
  // A windIO site that is given as an exclusion stands for its own exclusions, if it has any.
  const stated = features.filter(({ isExclusion }) => isExclusion);
  return stated.length > 0 ? stated : features;
}

/** A small exclusion may well be in metres, unless it would fall on the site in kilometres. */
function refuseOtherUnits(drawing: Drawing, diameter: number, site?: Box): void {
  const extent = extentOf(drawing);
  if (extent >= diameter / 2) return;
  const asKilometres = positionsIn(drawing).map(({ x, y }) => ({ x: 1000 * x, y: 1000 * y }));
  if (site && !looksLikeDegrees(drawing) && !overlap(boxAround({ corners: asKilometres }), site)) return;
  throw errorAt(
    { file: drawing.source },
    `it is only ${Number(extent.toPrecision(2))} m across. ${adviceOnUnits(drawing)}`,
  );
}

function hasExclusions({ features }: Drawing): boolean {
  return features.some(isMarked);
}

function isMarked({ isExclusion, labels }: Feature): boolean {
  const says = ([title, value]: [string, string]): boolean =>
    EXCLUSION.test(title)
      ? /^(true|yes|y|1)$/i.test(value)
      : !/descr|comment|note|remark/i.test(title) && EXCLUSION.test(value);
  return isExclusion ?? Object.entries(labels).some(says);
}

function nameOf({ labels }: Feature): string | undefined {
  const titles = Object.keys(labels).filter((title) => labels[title] && NAME_TITLE.test(bareTitle(title)));
  const title = titles.find((each) => /name/i.test(each)) ?? titles.at(0);
  return title && labels[title];
}

function titleOf(feature: Feature): string {
  const name = nameOf(feature);
  return name ? `${feature.place} (${quote(name)})` : feature.place;
}

function overlap(one: Box, other: Box): boolean {
  return (
    one.low.x <= other.high.x && other.low.x <= one.high.x && one.low.y <= other.high.y && other.low.y <= one.high.y
  );
}
