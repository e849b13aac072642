import { errorAt, quote } from '../../../base/input-error.js';
import { remembered } from '../../../base/remembered.js';
import { between, boxAround, centreOf, distance, sidesOf, type Point, type Region, type Shape } from '../../area.js';
import { crsNamed, type Crs } from './crs.js';
import { unwrappedNear, couldBeDegrees, positionsIn, type Drawing } from './drawing.js';
import { insetPolygon } from './inset.js';

/** In metres. This far from its centre, the plane's lengths are 0.03% too long. */
const REACH = 150_000;
/** A projection that stretches lengths by more than this share is not taken for a plane. UTM stays within half of it. */
const MOST_STRETCH = 0.002;
/** In metres. A straight side bends in another projection; it is followed this closely, and kept clear of by a margin. */
const BEND = 0.005;
const MARGIN = 0.02;
const ADVICE_ON_CRS = 'name the coordinate system of the metres with --crs, as in --crs EPSG:32632';

/** The plane in metres on which a farm is computed, and the way to and from the user's coordinates. */
export class Frame {
  /** The coordinate system of the first drawing, in which results are given. */
  readonly crs?: Crs;
  readonly unit: Drawing['unit'];
  /** The coordinate system of the plane. It is the user's own, unless that is in degrees or distorts lengths. */
  readonly plane?: Crs;
  /** In degrees clockwise: the bearing of true north on the plane. */
  readonly north: number = 0;
  private readonly crsOf = remembered((drawing: Drawing) => this.checkedCrsOf(drawing));
  private defined?: string;
  private readonly isEastOf180: boolean;

  /** `assumed` is the coordinate system of drawings that state none. */
  constructor(
    private readonly first: Drawing,
    private readonly assumed?: Crs,
  ) {
    const crs = this.statedIn(first);
    const positions = positionsIn(first);
    this.crs = crs;
    this.plane = crs;
    this.unit = first.unit;
    this.isEastOf180 = positions.some(({ x }) => x > 180);
    if (!crs?.conversion) return;
    const corners = positions.map((point) => (crs.isGeographic ? unwrappedNear(point, positions[0]) : point));
    const centre = centreOf(boxAround({ corners }));
    const { x, y } = this.inDegrees(centre, first, crs);
    const local = crsNamed(`+proj=tmerc +lon_0=${x.toFixed(6)} +lat_0=${y.toFixed(6)} +datum=WGS84 +units=m`);
    const onGrid = (east: number, north: number): Point => convert({ x: east, y: north }, local, crs);
    const origin = onGrid(0, 0);
    const north = onGrid(0, 1);
    const stretches = (end: Point): boolean => Math.abs(distance(end, origin) * crs.metresPerUnit - 1) > MOST_STRETCH;
    if (crs.isGeographic || stretches(onGrid(1, 0)) || stretches(north)) this.plane = local;
    else this.north = (Math.atan2(north.x - origin.x, north.y - origin.y) * 180) / Math.PI;
  }

  /** Whether the drawing states no unit, so that metres are only assumed. */
  isGuessed(drawing: Drawing): boolean {
    return !drawing.unit && !drawing.anchor && !this.crsOf(drawing)?.isGeographic && !drawing.crs?.conversion;
  }

  pointOf(point: Point, drawing: Drawing): Point {
    const crs = this.crsOf(drawing);
    if (!crs || !this.plane || crs.name === this.plane.name)
      return times(point, drawing.unit?.factor ?? crs?.metresPerUnit ?? 1);
    const onPlane = this.plane.conversion?.fromDegrees(this.inDegrees(point, drawing, crs)) ?? point;
    const placed = times(onPlane, this.plane.metresPerUnit);
    if (this.plane === this.crs || Math.hypot(placed.x, placed.y) <= REACH) return placed;
    const cause = `the point ${point.x}, ${point.y} is more than ${REACH / 1000} km from the middle of the site`;
    throw errorAt({ file: drawing.source }, `${cause}; check the order and the unit of its coordinates`);
  }

  /** A turbine that is allowed on the plane is allowed in the drawing's own coordinates too. */
  regionOf({ name, outline, holes }: Region, drawing: Drawing, isExclusion: boolean): Region {
    const margin = isExclusion ? -MARGIN : MARGIN;
    return {
      name,
      outline: this.shapeOf(outline, drawing, margin),
      holes: holes.map((hole) => this.shapeOf(hole, drawing, -margin)),
    };
  }

  /** In the coordinate system's own unit, or else in metres. */
  back(point: Point): Point {
    const { crs, plane } = this;
    if (!crs || !plane || plane === crs) return times(point, 1 / (crs?.metresPerUnit ?? 1));
    const own = convert(point, plane, crs);
    return crs.isGeographic && this.isEastOf180 && own.x < 0 ? { ...own, x: own.x + 360 } : own;
  }

  /** In the first drawing's own coordinate system and unit. */
  backInUnit(point: Point): Point {
    const { unit, crs } = this;
    return unit ? times(this.back(point), (crs?.metresPerUnit ?? 1) / unit.factor) : this.back(point);
  }

  private shapeOf(shape: Shape, drawing: Drawing, margin: number): Shape {
    const anchor = drawing.anchor && this.pointOf(drawing.anchor, drawing);
    const place = (point: Point): Point =>
      anchor ? { x: anchor.x + point.x, y: anchor.y + point.y } : this.pointOf(point, drawing);
    if ('radius' in shape) return { centre: place(shape.centre), radius: shape.radius };
    const crs = this.crsOf(drawing);
    if (anchor || !this.plane || crs?.name === this.plane.name) return { corners: shape.corners.map(place) };
    const corners = sidesOf(shape.corners).flatMap(([from, end]) => {
      const to = crs?.isGeographic ? unwrappedNear(end, from) : end;
      const bend = distance(place(between(from, to, 0.5)), between(place(from), place(to), 0.5));
      const parts = Math.max(1, Math.ceil(Math.sqrt(bend / BEND)));
      return Array.from({ length: parts }, (_, part) => place(between(from, to, part / parts)));
    });
    return { corners: insetPolygon(corners, margin) };
  }

  /** An unknown EPSG code is refused, as it may be in feet or degrees, or may distort lengths. */
  private statedIn({ source, crs, unit, isDatumImplied }: Drawing): Crs | undefined {
    const { assumed } = this;
    if (crs?.conversion) return isDatumImplied && assumed?.isGeographic ? assumed : crs;
    // `--crs` can define one such code, but another code is no definition of it.
    this.defined ??= crs?.name;
    const isDefined = !crs || (crs.name === this.defined && !assumed?.name.startsWith('EPSG:'));
    if (assumed?.conversion && isDefined && !(unit && assumed.isGeographic)) return assumed;
    if (!crs || assumed?.name === 'metres') return crs;
    const advice = 'give its .prj file or PROJ string with --crs, or --crs metres for a grid of true metres';
    throw errorAt({ file: source }, `the coordinate system ${quote(crs.name)} is not known; ${advice}`);
  }

  /** A drawing that states none has that of the site. */
  private checkedCrsOf(drawing: Drawing): Crs | undefined {
    const { crs: site, first } = this;
    const own = this.statedIn(drawing);
    const error = (cause: string, advice = ADVICE_ON_CRS): Error =>
      errorAt({ file: drawing.source }, `${cause}; ${advice}`);
    if (!own) {
      if (site?.isGeographic && (drawing.unit || !positionsIn(drawing).every(couldBeDegrees)))
        throw error(`is in metres, and ${first.source} in longitude and latitude`);
      return site;
    }
    if (own.name !== site?.name && (site ? !(own.conversion && site.conversion) : own.isGeographic))
      throw error(`is in ${describeCrs(own)}, and ${first.source} in ${describeCrs(site)}`);
    if (site && own.name !== site.name && !(own.hasDatumShift && site.hasDatumShift)) {
      const cause = `the datum of ${(own.hasDatumShift ? first : drawing).source} has no known shift to WGS 84, which may be 100 m or more`;
      throw error(cause, 'add TOWGS84 or +towgs84 to --crs, or give all files in one system');
    }
    return own;
  }

  private inDegrees(point: Point, { source, unit }: Drawing, crs: Crs): Point {
    const own = unit ? times(point, unit.factor / crs.metresPerUnit) : point;
    // A side that crosses the date line goes on beyond it.
    const isValid = !crs.isGeographic || (Math.abs(own.x) <= 360 + 180 && Math.abs(own.y) <= 90);
    const degrees = isValid ? crs.conversion?.toDegrees(own) : undefined;
    if (degrees && Number.isFinite(degrees.x + degrees.y)) return degrees;
    throw errorAt({ file: source }, `${point.x}, ${point.y} is no position in ${describeCrs(crs)}`);
  }
}

export function describeCrs(crs: Crs | undefined): string {
  if (crs?.isGeographic) return 'longitude and latitude';
  return crs?.name.startsWith('EPSG:') ? crs.name : 'metres';
}

function convert(point: Point, from: Crs, to: Crs): Point {
  return to.conversion?.fromDegrees(from.conversion?.toDegrees(point) ?? point) ?? point;
}

function times({ x, y }: Point, factor: number): Point {
  return { x: x * factor, y: y * factor };
}
