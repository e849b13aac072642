import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readTextFile } from '../../../base/files/text-file.js';
import { errorAt, InputError, suggest } from '../../../base/input-error.js';
import { cubicPower, curveThrough, TURBINES, type Turbine } from '../../turbine.js';
import { includedFiles, isYamlName, YamlNode } from '../yaml-node.js';
import { peakEfficiency, type Curve, type TurbineData } from './curves.js';
import { parseTurbineTable } from './turbine-table.js';
import { parseTurbineYaml, sizeIn } from './turbine-yaml.js';
import { parseWtg } from './wtg.js';

type Size = Partial<Pick<Turbine, 'diameter' | 'hubHeight'>>;

/** Real curves reach about 1.3 in light wind. Beyond the second, the column is a force or something else. */
const HIGHEST_THRUST = { share: 2, percent: 200 };
/** Outside this, the unit of the power or the diameter is wrong. Betz's limit is 0.593. */
const PLAUSIBLE_EFFICIENCY = { least: 0.02, most: 0.65 };

/** A built-in turbine, or one from a file, with what had to be assumed of it. */
export function readTurbine(name: string, size: Size = {}): Turbine & { readonly notes: readonly string[] } {
  if (Object.hasOwn(TURBINES, name)) {
    const turbine = TURBINES[name as keyof typeof TURBINES];
    if (size.diameter) throw new InputError(`the turbine ${name} has a diameter of its own`);
    return { ...turbine, hubHeight: size.hubHeight ?? turbine.hubHeight, notes: [] };
  }
  if (!name.includes('.') && !existsSync(name))
    throw new InputError(
      `the turbine "${name}" is neither a file nor built in. ${suggest(name, Object.keys(TURBINES))}`,
    );
  const data = dataIn(name, size);
  const { power, idleThrust } = data;
  const notes = [...data.notes];
  const thrust = asShares(data.thrust, name, notes);
  for (const { speeds } of 'speeds' in power ? [power, thrust] : [thrust])
    if (speeds.length < 2 || speeds.some((speed, k) => speed < (speeds[k - 1] ?? 0)))
      throw errorAt({ file: name }, 'the curves need at least two speeds, in rising order');
  const { diameter = data.diameter, hubHeight = data.hubHeight } = size;
  if (!(diameter && diameter > 0 && hubHeight && hubHeight > 0))
    throw errorAt({ file: name }, 'gives no size; add --diameter and --hub-height');
  if (diameter !== (data.diameter ?? diameter)) notes.push(`its rotor is ${data.diameter} m, but --diameter counts`);
  const efficiency = peakEfficiency(
    'speeds' in power ? power : { speeds: [power.ratedSpeed], values: [power.ratedPower] },
    diameter,
  );
  if (efficiency < PLAUSIBLE_EFFICIENCY.least || efficiency > PLAUSIBLE_EFFICIENCY.most)
    notes.push(
      `it would take up to ${Number((100 * efficiency).toPrecision(3))}% of the wind's power, where turbines take 35% to 50%; check the unit of the power and the diameter`,
    );
  return {
    name: data.name || basename(name),
    diameter,
    hubHeight,
    power: 'speeds' in power ? curveThrough(power.speeds, power.values) : cubicPower(power),
    thrustCoefficient: curveThrough(thrust.speeds, thrust.values, idleThrust),
    powerForm: 'speeds' in power ? power.speeds : power,
    thrustSpeeds: thrust.speeds,
    notes,
  };
}

function dataIn(file: string, size: Size): TurbineData {
  const text = readTextFile(file);
  if (isYamlName(file)) return parseTurbineYaml(YamlNode.of(text, file), size.diameter);
  if (text.trimStart().startsWith('<')) return parseWtg(text, file);
  // NREL's archive has a table's size in a YAML file of the same name.
  const beside = file.replace(/(\.\w+)?$/, '.yaml');
  if (existsSync(beside)) includedFiles.add(beside);
  const own = existsSync(beside) ? sizeIn(YamlNode.of(readTextFile(beside), beside)) : sizeInName(file);
  return { ...own, ...parseTurbineTable(text, file, size.diameter ?? own.diameter) };
}

/** foxes names its tables as in DTU-10MW-D178d3-H119.csv, with d for the decimal point. */
function sizeInName(file: string): Size {
  const [diameter, hubHeight] = [/-D(\d+(d\d+)?)[-.]/, /-H(\d+(d\d+)?)[-.]/].map((pattern) =>
    Number(pattern.exec(basename(file))?.[1].replace('d', '.')),
  );
  return diameter && hubHeight ? { diameter, hubHeight } : {};
}

function asShares(thrust: Curve, file: string, notes: string[]): Curve {
  const { speeds, values } = thrust;
  const wrong = values.findIndex((value) => value < 0 || value > HIGHEST_THRUST.percent);
  if (wrong >= 0)
    throw errorAt({ file }, `${values[wrong]} at ${speeds[wrong]} m/s is no thrust coefficient; expected 0 to about 1`);
  const high = values.filter((value) => value > HIGHEST_THRUST.share).length;
  if (high === 0) return thrust;
  if (2 * high < values.filter((value) => value > 0).length) {
    notes.push(`its thrust coefficient reaches ${Math.max(...values)}, which is taken as it stands`);
    return thrust;
  }
  notes.push(`its thrust coefficient reaches ${Math.max(...values)}, so it is taken to be in percent`);
  return { speeds, values: values.map((value) => value / 100) };
}
