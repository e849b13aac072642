// The EPSG codes that wind farms are often drawn in. proj4 has those of WGS 84.

/** These datums lie within about 2 m of WGS 84. */
const GRS80 = '+ellps=GRS80 +towgs84=0,0,0';

/** On ETRS89, NAD83, NAD83(2011), GDA94, GDA2020 and SIRGAS 2000. Codes count up with the zones. */
const UTM_SERIES = [
  { first: 25828, zones: [28, 38] },
  { first: 26901, zones: [1, 23] },
  { first: 6330, zones: [1, 19] },
  { first: 28348, zones: [48, 58], isSouth: true },
  { first: 7846, zones: [46, 59], isSouth: true },
  { first: 31977, zones: [17, 25], isSouth: true },
];

/** ETRS89, and the grids of France, Ireland, Poland, New Zealand, Sweden, Finland and Great Britain. */
const SYSTEMS: Readonly<Partial<Record<number, string>>> = {
  4258: `+proj=longlat ${GRS80}`,
  2154: `+proj=lcc +lat_0=46.5 +lon_0=3 +lat_1=49 +lat_2=44 +x_0=700000 +y_0=6600000 ${GRS80}`,
  2157: `+proj=tmerc +lat_0=53.5 +lon_0=-8 +k=0.99982 +x_0=600000 +y_0=750000 ${GRS80}`,
  2180: `+proj=tmerc +lon_0=19 +k=0.9993 +x_0=500000 +y_0=-5300000 ${GRS80}`,
  2193: `+proj=tmerc +lon_0=173 +k=0.9996 +x_0=1600000 +y_0=10000000 ${GRS80}`,
  3006: `+proj=utm +zone=33 ${GRS80}`,
  3067: `+proj=utm +zone=35 ${GRS80}`,
  27700: '+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +datum=OSGB36',
};

/** As proj4 takes it. */
export function definitionOf(code: number): string {
  const series = UTM_SERIES.find(({ first, zones }) => code >= first && code <= first + zones[1] - zones[0]);
  if (series)
    return `+proj=utm +zone=${series.zones[0] + code - series.first}${series.isSouth ? ' +south' : ''} ${GRS80}`;
  return SYSTEMS[code] ?? `EPSG:${code}`;
}
