/** What real sites and turbines have, with room to spare. A value outside is in another unit, or is no such figure. */
const RANGES = {
  'wind speed': [0, 80, ' m/s'],
  'wind direction': [-180.001, 360.001, '°'],
  'Weibull A': [0, 30, ' m/s'],
  'Weibull k': [0.5, 12, ''],
  height: [1, 500, ' m'],
  'shear exponent': [-0.2, 0.6, ''],
  'wake growth': [0.01, 0.15, ''],
  'rotor diameter': [1, 400, ' m'],
  'hub height': [5, 300, ' m'],
  'generator efficiency': [0.5, 1, ''],
  'peak thrust coefficient': [0.2, 2, ''],
  // Betz's limit is 0.593, which a coarse table can pass a little.
  'peak power coefficient': [0.08, 0.7, ''],
} as const;

export type Ranged = keyof typeof RANGES;

export function isRealistic(what: Ranged, value: number): boolean {
  return value >= RANGES[what][0] && value <= RANGES[what][1];
}

export function realistic(what: Ranged, value: number, error: (cause: string) => Error): number {
  if (isRealistic(what, value)) return value;
  const [least, most, unit] = RANGES[what];
  const [found, from, to] = [value, least, most].map((each) => Number(each.toPrecision(4)));
  throw error(`a ${what} of ${found}${unit} is outside the real range of ${from} to ${to}${unit}`);
}
