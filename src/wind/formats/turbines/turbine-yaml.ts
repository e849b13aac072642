import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { curveThrough, IEA37_THRUST, type Rating } from '../../turbine.js';
import { iea37Definitions } from '../iea37.js';
import { readIncluded, type YamlNode } from '../yaml-node.js';
import { AIR_DENSITY, powerInWind, type Curve, type TurbineData } from './curves.js';
import { parseTurbineTable } from './turbine-table.js';

/** In m/s: how finely a power coefficient is turned into power, which is far from linear between its points. */
const CP_STEP = 0.05;
/** A curve of mechanical power passes the rating by less than this. */
const OVER_RATING = 1.1;
const KEYS = {
  turbine: 'performance hub_height rotor_diameter TSR',
  performance: `power_curve Cp_curve Ct_curve generator_efficiency
    rated_power rated_wind_speed cutin_wind_speed cutout_wind_speed`,
};

/** A turbine of windIO, alone or in a farm or a system; of FLORIS; of NREL's archive; or of IEA Wind Task 37. */
export function parseTurbineYaml(root: YamlNode, diameter?: number): TurbineData {
  if (root.find('definitions')) return ofIea37(iea37Definitions(root, 'turbine'));
  const farm = root.find('wind_farm') ?? root;
  const turbine = turbineOfFarm(farm) ?? root;
  const size = figuresIn(turbine);
  if (turbine.find('performance')) return { ...size, ...ofWindIo(turbine, diameter ?? size.diameter) };
  const table = turbine.find('power_thrust_table');
  if (table) {
    const control = turbine.get('operation_model');
    if (control.value === 'peak-shaving')
      throw control.error('we have no such control; give the shaved curves instead');
    const [power, thrust] = ['power', 'thrust_coefficient'].map((name) => curveIn(table, 'wind_speed', name));
    return { ...size, power, thrust, notes: [] };
  }
  const named = turbine.get('power_curve_file');
  if (typeof named.value !== 'string')
    throw root.error('expected a turbine with a "performance", a "power_thrust_table" or a "power_curve_file"');
  const file = [named.value, basename(named.value)]
    .map((path) => join(dirname(root.file), path))
    .find((path) => existsSync(path));
  if (!file) throw named.error(`${named.value} is not beside this file`);
  return { ...size, ...parseTurbineTable(readIncluded(file), file, diameter ?? size.diameter) };
}

/** windIO and NREL's archive spell the cut-in and cut-out speeds differently, and users add them to FLORIS's files. */
export function figuresIn(turbine: YamlNode): Pick<TurbineData, 'diameter' | 'hubHeight' | 'cutIn' | 'cutOut'> {
  const holders = [turbine, turbine.get('performance'), turbine.get('power_thrust_table')];
  const figures = holders.flatMap((node) => node.entries());
  const [cutIn, cutOut] = [/^cut_?in(_wind)?(_speed)?$/, /^cut_?out(_wind)?(_speed)?$/].map((name) =>
    figures.find(([key, { exists }]) => name.test(key) && exists)?.[1].realistic('wind speed'),
  );
  const [diameter, hubHeight] = ['rotor_diameter', 'hub_height'].map((key) => turbine.find(key)?.amount());
  return { diameter, hubHeight, cutIn, cutOut };
}

function curveIn(node: YamlNode, speedsKey: string, valuesKey: string): Curve {
  const speeds = node.get(speedsKey).amounts();
  return { speeds, values: node.get(valuesKey).amounts(speeds.length) };
}

function turbineOfFarm(farm: YamlNode): YamlNode | undefined {
  const types = farm.find('turbine_types');
  const used =
    farm.find('layouts.turbine_types') ??
    (farm.find('layouts')?.isList ? farm.get('layouts', 0).find('turbine_types') : undefined);
  if (!types || (!used && farm.find('turbines'))) return farm.find('turbines');
  const keys = used ? [...new Set(used.numbers())] : types.keys().map((key) => (/^\d+$/.test(key) ? Number(key) : key));
  if (keys.length !== 1)
    throw types.error(`the farm has ${keys.length} types of turbine, and mbqp takes one; choose it with --turbine`);
  return types.get(keys[0]);
}

function ofWindIo(turbine: YamlNode, diameter?: number): TurbineData {
  const performance = turbine.only(KEYS.turbine).get('performance').only(KEYS.performance);
  const rated = (performance.find('rated_power')?.amount() ?? Infinity) / 1000;
  const curveOf = (name: string): Curve => {
    const keys = [`${name}_wind_speeds`, `${name}_values`] as const;
    return curveIn(performance.get(`${name}_curve`).only(keys.join(' ')), ...keys);
  };
  const { value: name } = turbine.get('name');
  const about = { name: typeof name === 'string' ? name : undefined, thrust: curveOf('Ct') };
  if (performance.find('power_curve')) {
    const { speeds, values } = curveOf('power');
    if (Math.max(...values) / 1000 > OVER_RATING * rated)
      throw performance.get('rated_power').error('the power curve goes far beyond it; both are in W');
    return { ...about, power: { speeds, values: values.map((watts) => watts / 1000) }, notes: [] };
  }
  if (!performance.find('Cp_curve')) {
    const keys = ['rated_power', 'cutin_wind_speed', 'rated_wind_speed', 'cutout_wind_speed'];
    const power = ratingOf(keys.map((key) => performance.get(key)));
    const note = 'it has no power curve, so the power grows as a cube from the cut-in speed to the rated one';
    return { ...about, power, notes: [note] };
  }
  const coefficients = curveOf('Cp');
  const coefficientAt = curveThrough(coefficients.speeds, coefficients.values);
  const efficiency = performance.find('generator_efficiency')?.realistic('generator efficiency') ?? 1;
  const speeds = coefficients.speeds.flatMap((speed, k, all) => {
    const parts = Math.min(100, Math.max(1, Math.ceil(((all[k + 1] ?? speed) - speed) / CP_STEP)));
    return Array.from({ length: parts }, (_, part) => speed + (((all[k + 1] ?? speed) - speed) * part) / parts);
  });
  const powerAt = (speed: number): number => efficiency * coefficientAt(speed) * powerInWind(speed, diameter ?? 0);
  // Between two points above the rated speed, a straight Cp would give more than either.
  const cap = Math.min(rated, Math.max(...coefficients.speeds.map(powerAt)));
  const peak = Number((cap / 1000).toPrecision(3));
  const notes = [`the power is from its Cp, at an air density of ${AIR_DENSITY} kg/m³, and peaks at ${peak} MW`];
  return { ...about, power: { speeds, values: speeds.map((speed) => Math.min(cap, powerAt(speed))) }, notes };
}

function ofIea37(definitions: YamlNode): TurbineData {
  // Cases 1 and 2 have one level more than cases 3 and 4.
  const at = (part: string, key: string): YamlNode =>
    definitions.find(`${part}.properties.${key}.default`) ?? definitions.get(part, key, 'default');
  const rated =
    definitions.find('wind_turbine_lookup.properties.power.maximum') ??
    definitions.get('wind_turbine', 'rated_power', 'maximum');
  const speeds = ['cut_in', 'rated', 'cut_out'].map((speed) => at('operating_mode', `${speed}_wind_speed`));
  return {
    power: ratingOf([rated, ...speeds]),
    thrust: { speeds: [0, 100], values: [IEA37_THRUST, IEA37_THRUST] },
    diameter: 2 * at('rotor', 'radius').amount(),
    hubHeight: at('hub', 'height').amount(),
    notes: ['as in IEA Wind Task 37, the power grows as a cube from the cut-in speed, and Ct is 8/9'],
  };
}

/** From the rated power in watts, and the three speeds in rising order. */
function ratingOf(nodes: readonly YamlNode[]): Rating {
  const [watts, cutIn, ratedSpeed, cutOut] = nodes.map((node) => node.amount());
  if (!(cutIn < ratedSpeed && ratedSpeed <= cutOut))
    throw nodes[2].error('expected a speed between those of cut-in and cut-out');
  return { ratedPower: watts / 1000, cutIn, ratedSpeed, cutOut };
}
