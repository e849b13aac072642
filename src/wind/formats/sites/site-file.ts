import { few } from '../../../base/few.js';
import { errorAt, quote } from '../../../base/input-error.js';
import { boxAround, boxAroundAll, crossingSides, distance, edgesOf, gapBetween, overlap, sizeOf } from '../../area.js';
import type { Area, Box, Region } from '../../area.js';
import type { Crs } from './crs.js';
import { readShapes } from './drawing-file.js';
import { ADVICE_ON_UNITS, unwrappedNear, couldBeDegrees, positionsIn, type Drawing, type Feature } from './drawing.js';
import { Frame } from './frame.js';
import { assertAlike, isExclusion, nameOf, titleOf } from './roles.js';

export interface Site {
  readonly area: Area;
  readonly frame: Frame;
  /** Each with the file that it is about. */
  readonly notes: readonly { source: string; note: string }[];
}

const MAX_CORNERS = 5000;
const MARGIN = /^(buffer|setback)/i;
/** No farm spans more degrees than this. */
const MOST_DEGREES = 2;
/** In metres. A wider site, or an exclusion a third of this away from it, must be in other coordinates. */
const WIDEST_SITE = 300_000;

/** All shapes of `--boundary` and `--exclude`, on one plane. The rotor's diameter tells what is too small to be metres. */
export function readSite(
  boundaries: readonly string[],
  excluded: readonly string[],
  { diameter, crs }: { diameter: number; crs?: Crs },
): Site {
  const first = withShapes(readShapes(boundaries[0]), true);
  const frame = new Frame(first, crs);
  const parcels: Region[] = [];
  const exclusions: Region[] = [];
  const notes: Site['notes'][number][] = [];
  for (const [k, text] of [...boundaries, ...excluded].entries()) {
    const isBoundary = k < boundaries.length;
    // A file that holds both kinds may be given for both.
    if (!isBoundary && boundaries.includes(text) && exclusions.length > 0) continue;
    const drawing = k === 0 ? first : withShapes(readShapes(text, frame.crs?.isGeographic), isBoundary);
    const own = regionsOf(drawing, frame, isBoundary);
    parcels.push(...own.parcels);
    exclusions.push(...own.exclusions);
    const site = boxAroundAll(parcels);
    if (frame.isGuessed(drawing)) refuseOtherUnits(drawing, diameter, isBoundary ? undefined : site);
    const gaps = own.exclusions.map((each) => gapBetween(boxAroundAll([each]), site));
    const { source } = drawing;
    if (distance(site.low, site.high) > WIDEST_SITE || (!isBoundary && Math.min(...gaps) > WIDEST_SITE / 3))
      throw errorAt({ file: source }, 'it reaches 100 km beyond any site; check its coordinates and their unit');
    if (!isBoundary && !gaps.includes(0)) own.notes.push('it lies outside the site, and so excludes nothing');
    notes.push(...[...drawing.notes, ...own.notes].map((note) => ({ source, note })));
  }
  return { area: { parcels, exclusions }, frame, notes };
}

/** A point or a line has no area to exclude, and how far to keep from it is not known. */
function withShapes(drawing: Drawing, isBoundary: boolean): Drawing {
  const { source, features, crs } = drawing;
  const shaped = features.filter(({ regions }) => regions.length > 0).map((feature) => ({ ...feature, points: [] }));
  if (shaped.length === 0) throw errorAt({ file: source }, 'expected a polygon, and found none');
  for (const feature of features) assertPolygons(feature, source, crs?.isGeographic ?? false);
  const others = features.filter(({ regions }) => regions.length === 0);
  const lost = others.find((feature) => !isBoundary || isExclusion(feature) || 'radius' in feature.labels);
  if (lost) throw errorAt({ file: source }, `${titleOf(lost)} is no polygon; draw the area to exclude around it`);
  const notes = others.length > 0 ? [`left out as no polygon: ${few(others.map(titleOf))}`] : [];
  return { ...drawing, features: shaped, notes: [...drawing.notes, ...notes] };
}

function assertPolygons({ place, regions, labels }: Feature, file: string, isGeographic: boolean): void {
  const fault = (cause: string): Error => errorAt({ file }, place ? `${place}: ${cause}` : cause);
  const margin = Object.keys(labels).find((title) => MARGIN.test(title) && parseFloat(labels[title]) > 0);
  if (margin) throw fault(`its ${quote(margin)} may be in the shape or not; draw it in, and remove that property`);
  for (const shape of regions.flatMap(edgesOf)) {
    if ('corners' in shape) {
      const { corners } = shape;
      if (corners.length < 3 || corners.length > MAX_CORNERS)
        throw fault(`a polygon needs 3 to ${MAX_CORNERS} corners, and this has ${corners.length}`);
      const unwrapped = isGeographic ? corners.map((corner) => unwrappedNear(corner, corners[0])) : corners;
      const crossing = crossingSides(unwrapped);
      const sides = crossing?.map((corner) => corner + 1).join(' and ');
      if (sides) throw fault(`the sides from corners ${sides} cross; list the corners in order`);
    }
    if (!(sizeOf(shape).surface > 0)) throw fault('the shape has no area');
  }
}

function regionsOf(drawing: Drawing, frame: Frame, isBoundary: boolean): Area & { notes: string[] } {
  const { source, features } = drawing;
  // A windIO site that is given as an exclusion stands for its own exclusions, if it has any.
  const marked = features.filter((feature) => (isBoundary ? isExclusion(feature) : feature.isExclusion));
  const excluding = isBoundary || marked.length > 0 ? marked : features;
  const kept = isBoundary ? features.filter((feature) => !marked.includes(feature)) : [];
  const error = (cause: string): Error => errorAt({ file: source }, cause);
  if (isBoundary && kept.length === 0) throw error('all its shapes are exclusions; give it to --exclude');
  assertAlike(kept, 'parcel', source);
  const place = (feature: Feature): { feature: Feature; region: Region }[] =>
    feature.regions.map((region) => ({
      feature,
      region: frame.regionOf({ ...region, name: nameOf(feature) }, drawing, excluding.includes(feature)),
    }));
  const parcels = kept.flatMap(place);
  const advice = 'If one is to stay free, name it "exclusion"; if not, give each its own --boundary.';
  for (const [k, { feature, region }] of parcels.entries()) {
    const other = feature.isExclusion ?? parcels.slice(0, k).find((each) => overlap(region, each.region));
    if (typeof other === 'object') throw error(`${titleOf(feature)} overlaps ${titleOf(other.feature)}. ${advice}`);
  }
  const byLabel = marked.filter((feature) => !feature.isExclusion).map(titleOf);
  return {
    parcels: parcels.map(({ region }) => region),
    exclusions: excluding.flatMap(place).map(({ region }) => region),
    notes: byLabel.length > 0 ? [`taken for an exclusion by its label: ${few(byLabel)}`] : [],
  };
}

/** A small exclusion may well be in metres, unless it would fall on the site in kilometres. */
function refuseOtherUnits(drawing: Drawing, diameter: number, site?: Box): void {
  const { low, high } = boxAround({ corners: positionsIn(drawing) });
  const extent = distance(low, high);
  // A circle's radius is always in metres.
  if (extent >= diameter / 2 || drawing.features.some(({ regions }) => 'radius' in regions[0].outline)) return;
  const asKilometres = positionsIn(drawing).map(({ x, y }) => ({ x: 1000 * x, y: 1000 * y }));
  const mayBeDegrees = extent < MOST_DEGREES && positionsIn(drawing).every(couldBeDegrees);
  if (!site || mayBeDegrees || gapBetween(boxAround({ corners: asKilometres }), site) === 0)
    throw errorAt({ file: drawing.source }, `it is only ${Number(extent.toPrecision(2))} m across. ${ADVICE_ON_UNITS}`);
}
