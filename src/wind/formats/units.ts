export type Measure = 'speed' | 'direction' | 'length' | 'power';

export interface Unit {
  readonly name: string;
  readonly spelling: RegExp;
  /** What a value is multiplied by to give m/s, degrees, metres or kW. */
  readonly factor: number;
}

const METRE = '(m|met(er|re)s?)';
const KILOMETRE = '(km|kilomet(er|re)s?)';
const FOOT = '(ft|feet|foot)';
const PER_SECOND = String.raw`((/|per|p)s(ec(ond)?)?|[.·*]?s(ec)?(\^|\*\*)?-1)`;
const PER_HOUR = String.raw`((/|per|p)h(r|our)?|[.·*]?h((\^|\*\*)?-1)?)`;

const UNITS: Readonly<Record<Measure, readonly Unit[]>> = {
  speed: [
    unit('m/s', `${METRE}${PER_SECOND}|ms`, 1),
    unit('km/h', `${KILOMETRE}${PER_HOUR}|kph`, 1 / 3.6),
    unit('knots', 'knots?|kn|kts?', 1852 / 3600),
    unit('mph', `(mi|miles?)${PER_HOUR}|mph`, 0.44704),
    unit('ft/s', `${FOOT}${PER_SECOND}|fps`, 0.3048),
    unit('cm/s', `cm${PER_SECOND}`, 0.01),
    unit('0.1 m/s', String.raw`0[.,]1m/s`, 0.1),
  ],
  direction: [
    unit('degrees', 'deg(ree)?s?_?(t|true|n|north|east)?|[°º][tn]?', 1),
    unit('radians', 'rad(ian)?s?', 180 / Math.PI),
    unit('tens', "(tens|10'?s)(of)?(deg(ree)?s?)?", 10),
  ],
  length: [
    unit('m', METRE, 1),
    unit('km', KILOMETRE, 1000),
    unit('ft', FOOT, 0.3048),
    unit('US ft', 'us-?ft|ftus', 1200 / 3937),
  ],
  power: [unit('W', 'w|watts?', 1e-3), unit('kW', 'kw|kilowatts?', 1), unit('MW', 'mw|megawatts?', 1e3)],
};

export function unitOf(measure: Measure, text: string): Unit | undefined {
  const plain = text
    .toLowerCase()
    .replace(/[\s()[\]{}]/g, '')
    .replace('⁻¹', '-1')
    .replace('−', '-');
  return UNITS[measure].find(({ spelling }) => spelling.test(plain));
}

/** A height in a column with this title. */
export function metresIn(title: string, value: number): number {
  return /ft|feet/i.test(title) ? 0.3048 * value : value;
}

export function unitNames(measure: Measure): string[] {
  return UNITS[measure].map(({ name }) => name);
}

function unit(name: string, spelling: string, factor: number): Unit {
  return { name, spelling: new RegExp(`^(${spelling})$`), factor };
}
