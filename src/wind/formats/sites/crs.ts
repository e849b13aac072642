import { existsSync } from 'node:fs';
import proj4 from 'proj4';
import { readTextFile } from '../../../base/files/text-file.js';
import { InputError, quote } from '../../../base/input-error.js';
import type { Point } from '../../area.js';
import { definitionOf } from './epsg.js';

/** A coordinate reference system. In a geographic one, x is the longitude and y the latitude. */
export interface Crs {
  /** As EPSG:32632, or else as it was written. */
  readonly name: string;
  readonly isGeographic: boolean;
  readonly metresPerUnit: number;
  /** Whether it is known where its datum lies on WGS 84. Old ones are 100 m off and more. */
  readonly hasDatumShift?: boolean;
  /** To and from longitude and latitude. A code whose definition is not known has none. */
  readonly conversion?: Readonly<Record<'toDegrees' | 'fromDegrees', (point: Point) => Point>>;
}

type Projection = Partial<Record<'projName' | 'datumCode', string> & Record<'to_meter' | 'a' | 'datum_params', number>>;

/** The datums that lie within about 2 m of WGS 84, as proj4 spells them. It has the shifts of those named by a code. */
const LIKE_WGS84 =
  /^(wgs_?(19)?84|etr[sf]|european_terr|nad_?(19)?83|north_american.*1983|gda|geocentric_datum_of_aus|nzgd_2000|new_zealand.*2000|sirgas|sistema.*americas|rgf|reseau.*1993|sweref99|irenet95|jgd|japanese_geod|twd_1997|taiwan.*1997|china_2000|epsg_)/i;
/** proj4's own shift has the wrong sign for Belgium's datum, and is 10 m off and more for NAD27. */
const WRONGLY_SHIFTED = /^(rnb72|reseau_national_belge|epsg_4267)/i;
const WGS84_RADIUS = 6_378_137;

export const WGS84 = /* @__PURE__ */ crsNamed('EPSG:4326');

/** The value of `--crs`, which may also name a .prj file. */
export function readCrs(text?: string): Crs | undefined {
  if (text === undefined) return undefined;
  const crs = crsNamed(existsSync(text) ? readTextFile(text).trim() : text);
  if (crs.conversion) return crs;
  if (/^met(re|er)s$/i.test(text)) return { ...crs, name: 'metres' };
  const expected = 'lonlat, metres, the EPSG code of a UTM zone or a common grid, a PROJ string or a .prj file';
  throw new InputError(`--crs: ${quote(text)} is not known. Expected ${expected}.`);
}

/** From an EPSG code in any of its spellings, a PROJ string or WKT. */
export function crsNamed(text: string): Crs {
  const isLonLat = /^(lon-?lat|wgs ?84|.*\bCRS:?84)$/i.test(text);
  const code = isLonLat ? '4326' : /^(?:[^[]*\bEPSG[:/][\d.:/]*?)?\b(\d{4,6})$/i.exec(text)?.[1];
  const name = code ? `EPSG:${code}` : text;
  try {
    const definition = code ? definitionOf(Number(code)) : text;
    const projection = proj4.Proj(definition);
    const converter = proj4(proj4.WGS84, projection);
    const { projName, to_meter: metresPerUnit = 1, datumCode, datum_params: shift, a } = projection as Projection;
    if (projName === 'longlat' && /UNIT\["grad/i.test(text)) throw new Error('proj4 takes grads for degrees');
    const isShifted = /towgs84/i.test(text) || (Boolean(shift) && !WRONGLY_SHIFTED.test(datumCode ?? ''));
    // A PROJ string may name only the ellipsoid. Some national grids on it, such as the Greek one, are 300 m off.
    const hasNoDatum = (datumCode ?? 'none') === 'none';
    const isLikeWgs84 = hasNoDatum ? /=(utm|longlat|WGS84)\b/.test(definition) : LIKE_WGS84.test(datumCode ?? '');
    const asPoint = ([x, y]: readonly number[]): Point => ({ x, y });
    return {
      name,
      isGeographic: /^(longlat|latlong|lonlat|latlon|identity)$/.test(projName ?? ''),
      metresPerUnit,
      hasDatumShift: isShifted || (a === WGS84_RADIUS && isLikeWgs84),
      conversion: {
        toDegrees: ({ x, y }) => asPoint(converter.inverse([x, y])),
        fromDegrees: ({ x, y }) => asPoint(converter.forward([x, y])),
      },
    };
  } catch {
    return { name, isGeographic: false, metresPerUnit: 1 };
  }
}
