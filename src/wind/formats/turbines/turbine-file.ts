import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readTextFile } from '../../../base/files/text-file.js';
import { errorAt, InputError, suggest } from '../../../base/input-error.js';
import { cubicPower, curveThrough, TURBINES, type Rating, type Turbine } from '../../turbine.js';
import { realistic } from '../ranges.js';
import { isYamlName, readIncluded, YamlNode } from '../yaml-node.js';
import { clippedTo, peakEfficiency, type Curve, type TurbineChoices, type TurbineData } from './curves.js';
import { parseTurbineTable } from './turbine-table.js';
import { figuresIn, parseTurbineYaml } from './turbine-yaml.js';
import { parseWtg } from './wtg.js';

/** In m/s: the earliest that any turbine cuts out, and by how much a table's last bin may fall short of a stated speed. */
const LOWEST_CUT_OUT = 15;
const BIN = 1;

/** A built-in turbine, or one from a file, with what had to be assumed of it. */
export function readTurbine(name: string, size: TurbineChoices = {}): Turbine & { readonly notes: readonly string[] } {
  if (Object.hasOwn(TURBINES, name)) {
    const turbine = TURBINES[name as keyof typeof TURBINES];
    if (size.diameter) throw new InputError(`the turbine ${name} has a diameter of its own`);
    return { ...turbine, hubHeight: size.hubHeight ?? turbine.hubHeight, notes: [] };
  }
  const builtIn = Object.keys(TURBINES);
  if (!name.includes('.') && !existsSync(name))
    throw new InputError(`the turbine "${name}" is neither a file nor built in. ${suggest(name, builtIn)}`);
  const data = dataIn(name, size);
  const error = (cause: string): Error => errorAt({ file: name }, cause);
  for (const { speeds } of 'speeds' in data.power ? [data.power, data.thrust] : [data.thrust])
    if (speeds.length < 2 || speeds.some((speed, k) => speed < (speeds[k - 1] ?? 0)))
      throw error('the curves need at least two speeds, in rising order');
  const { diameter = data.diameter, hubHeight = data.hubHeight } = size;
  if (diameter === undefined || hubHeight === undefined) throw error('gives no size; add --diameter and --hub-height');
  realistic('rotor diameter', diameter, error);
  if (realistic('hub height', hubHeight, error) < diameter / 2 && !size.hubHeight)
    throw error(`a rotor of ${diameter} m on a hub at ${hubHeight} m would hit the ground`);
  const { cutIn, cutOut, idleThrust } = data;
  const thrust = clippedTo(data.thrust, cutIn, cutOut);
  const power = 'speeds' in data.power ? clippedTo(data.power, cutIn, cutOut) : data.power;
  assertRealCurves(power, thrust, { diameter, cutOut }, error);
  const notes = [...data.notes];
  if (diameter !== (data.diameter ?? diameter)) notes.push(`its rotor is ${data.diameter} m, but --diameter counts`);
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

function dataIn(file: string, size: TurbineChoices): TurbineData {
  const text = readTextFile(file);
  if (isYamlName(file)) return parseTurbineYaml(YamlNode.of(file, text), size.diameter);
  if (text.trimStart().startsWith('<')) return parseWtg(text, file, size);
  // NREL's archive has a table's size in a YAML file of the same name.
  const beside = file.replace(/(\.\w+)?$/, '.yaml');
  const own = existsSync(beside) ? figuresIn(YamlNode.of(beside, readIncluded(beside))) : sizeInName(file);
  return { ...own, ...parseTurbineTable(text, file, size.diameter ?? own.diameter) };
}

/** foxes names its tables as in DTU-10MW-D178d3-H119.csv, with d for the decimal point. */
function sizeInName(file: string): TurbineChoices {
  const [diameter, hubHeight] = [/-D(\d+(d\d+)?)[-.]/, /-H(\d+(d\d+)?)[-.]/].map((pattern) =>
    Number(pattern.exec(basename(file))?.[1].replace('d', '.')),
  );
  return diameter && hubHeight ? { diameter, hubHeight } : {};
}

/** Beyond its curves a turbine stands still, so they must cover all the speeds at which it runs. */
function assertRealCurves(
  given: Curve | Rating,
  thrust: Curve,
  { diameter, cutOut }: { diameter: number; cutOut?: number },
  error: (cause: string) => Error,
): void {
  const power =
    'speeds' in given
      ? given
      : { speeds: [given.cutIn, given.ratedSpeed, given.cutOut], values: [0, given.ratedPower, given.ratedPower] };
  realistic('peak power coefficient', peakEfficiency(power, diameter), (cause) =>
    error(`${cause}; check the diameter, and the units of the speed and the power`),
  );
  const running = power.speeds.filter((_, k) => power.values[k] > 0);
  const [first] = running;
  const last = running[running.length - 1];
  const end = power.speeds[power.speeds.length - 1];
  if (end === last && end < (cutOut ? cutOut - BIN : LOWEST_CUT_OUT))
    throw error(`the power curve stops at ${end} m/s; continue it up to the cut-out speed`);
  if (!(thrust.speeds[0] <= first + BIN && thrust.speeds[thrust.speeds.length - 1] >= last - BIN))
    throw error(`the curve of Ct must cover the speeds from ${first} to ${last} m/s, at which there is power`);
  if (thrust.values.some((value) => value < 0)) throw error('a thrust coefficient is below 0');
  realistic('peak thrust coefficient', Math.max(...thrust.values), (cause) =>
    error(`${cause}; if it is in percent, title it "Ct (%)"`),
  );
}
