// Unit commitment on the days of RTS-GMLC (DOE/NREL/Alliance): its 73 thermal units meet the load less the wind.
import { autoType, csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { buildProblem } from '../dist/index.js';
import { mean, referenceData } from './support.js';

const HOURS = 24;
const THERMAL_FUELS = ['Coal', 'NG', 'Nuclear', 'Oil'];
/** The capacity that must be on beyond the load less the wind, as a share of the load. */
const RESERVE = 0.03;

const read = (name) => csvParse(readFileSync(referenceData('power', name), 'utf8'), autoType);
const hourlyTotals = (name) =>
  read(name).map(({ Year, Month, Day, Period, ...places }) => Object.values(places).reduce((sum, each) => sum + each));

/** The problem of each day of the year, built when it is asked for. */
export function powerDays() {
  const units = read('gen.csv')
    .filter(({ Fuel }) => THERMAL_FUELS.includes(Fuel))
    .map(unitOf);
  const [load, wind] = ['DAY_AHEAD_regional_Load.csv', 'DAY_AHEAD_wind.csv'].map(hourlyTotals);
  return Array.from({ length: load.length / HOURS }, (_, day) => () => {
    const ofDay = (series) => series.slice(day * HOURS, (day + 1) * HOURS);
    return dayProblem(units, ofDay(load), ofDay(wind));
  });
}

function unitOf(row) {
  const price = row['Fuel Price $/MMBTU'];
  const outputs = [0, 1, 2, 3].map((k) => row[`Output_pct_${k}`] * row['PMax MW']);
  // Heat rates are in BTU/kWh. A line through the segments' marginal costs is the slope of a quadratic cost.
  const middles = [1, 2, 3].map((k) => (outputs[k - 1] + outputs[k]) / 2);
  const marginals = [1, 2, 3].map((k) => (price * row[`HR_incr_${k}`]) / 1000);
  const deviations = middles.map((middle) => middle - mean(middles));
  const slope = Math.max(0, mean(deviations.map((d, k) => d * marginals[k])) / mean(deviations.map((d) => d * d)));
  const linear = mean(marginals) - slope * mean(middles);
  const [least] = outputs;
  return {
    id: `g${row['GEN UID']}`,
    least: row['PMin MW'],
    most: row['PMax MW'],
    // A unit can always start or stop within an hour.
    ramp: Math.max(row['PMin MW'], 60 * row['Ramp Rate MW/Min']),
    hoursOn: Math.ceil(row['Min Up Time Hr']),
    hoursOff: Math.ceil(row['Min Down Time Hr']),
    startCost: price * row['Start Heat Warm MBTU'] + row['Non Fuel Start Cost $'],
    runningCost: (price * row.HR_avg_0 * least) / 1000 - linear * least - (slope / 2) * least ** 2,
    linear: linear + row.VOM,
    square: slope / 2,
  };
}

/** Wind may be spilled and no load may be shed. The day begins in whatever state suits it. */
export function dayProblem(units, load, wind) {
  const parts = units.flatMap((unit) => load.map((_, hour) => unitHour(unit, hour)));
  const capacity = units.reduce((sum, { most }) => sum + most, 0);
  const system = load.flatMap((demand, hour) => [
    {
      name: `load_${hour}`,
      coefficients: [...units.map(({ id }) => [`${id}_output_${hour}`, 1]), [`spilled_${hour}`, -1]],
      lower: demand - wind[hour],
      upper: demand - wind[hour],
    },
    {
      name: `reserve_${hour}`,
      coefficients: units.map(({ id, most }) => [`${id}_on_${hour}`, most]),
      lower: Math.min(capacity, (1 + RESERVE) * demand - wind[hour]),
    },
  ]);
  return buildProblem({
    variables: [
      ...parts.flatMap(({ variables }) => variables),
      ...wind.map((upper, hour) => ({ name: `spilled_${hour}`, upper })),
    ],
    rows: [...parts.flatMap(({ rows }) => rows), ...system],
    terms: parts.map(({ term }) => term),
  });
}

function unitHour(unit, hour) {
  const [on, output, start] = ['on', 'output', 'start'].map((stem) => (at) => `${unit.id}_${stem}_${at}`);
  const atMost = (stem, upper, ...coefficients) => ({ name: `${unit.id}_${stem}_${hour}`, coefficients, upper });
  const since = (hours) => Math.max(1, hour - hours + 1);
  const startsIn = (hours) => Array.from({ length: hour - since(hours) + 1 }, (_, back) => [start(hour - back), 1]);
  const changes = () => [
    atMost('starts', 0, [on(hour), 1], [on(hour - 1), -1], [start(hour), -1]),
    atMost('stays_on', 0, ...startsIn(unit.hoursOn), [on(hour), -1]),
    atMost('stays_off', 1, ...startsIn(unit.hoursOff), [on(since(unit.hoursOff) - 1), 1]),
  ];
  const ramps = () => [
    atMost('rise', unit.ramp, [output(hour), 1], [output(hour - 1), -1]),
    atMost('fall', unit.ramp, [output(hour), -1], [output(hour - 1), 1]),
  ];
  return {
    variables: [
      { name: on(hour), type: 'binary', cost: unit.runningCost },
      { name: output(hour), upper: unit.most, cost: unit.linear },
      { name: start(hour), upper: 1, cost: unit.startCost },
    ],
    rows: [
      atMost('most', 0, [output(hour), 1], [on(hour), -unit.most]),
      atMost('least', 0, [output(hour), -1], [on(hour), unit.least]),
      ...(hour > 0 ? changes() : []),
      ...(hour > 0 && unit.ramp < unit.most ? ramps() : []),
    ],
    term: [output(hour), output(hour), unit.square],
  };
}
