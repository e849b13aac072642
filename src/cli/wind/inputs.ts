import { counted } from '../../base/counted.js';
import { InputError } from '../../base/input-error.js';
import type { Conditions } from '../../wind/energy.js';
import { readWind } from '../../wind/formats/records/record-file.js';
import { WindSystem } from '../../wind/formats/system-file.js';
import { readTurbine } from '../../wind/formats/turbines/turbine-file.js';
import { isYamlName } from '../../wind/formats/yaml-node.js';
import { roseOf, turned } from '../../wind/inflow.js';
import type { Wind } from '../../wind/record.js';
import type { WakeName } from '../../wind/wake-names.js';
import { wakeOf } from '../../wind/wakes.js';
import { describeRecord, type RecordFlags } from './records.js';

export interface FarmFlags extends RecordFlags {
  readonly system?: string;
  readonly turbine?: string;
  readonly turbineTable?: number;
  readonly diameter?: number;
  readonly wake?: WakeName;
  readonly wakeGrowth?: number;
  readonly exactDirections?: boolean;
  readonly crs?: string;
}

const DEFAULT_TURBINE = 'iea-15mw';

/** What was understood or assumed. It goes to standard error at once, and into the JSON at the end. */
export class Notes {
  readonly all: string[] = [];

  add(source: string, notes: readonly string[]): void {
    for (const note of notes) {
      console.error(`${source}: note: ${note}`);
      this.all.push(`${source}: ${note}`);
    }
  }
}

/** The system of `--system`, or else the layout's file if that is YAML, which can name a turbine and a wake model. */
export function systemOf({ system }: FarmFlags, layoutFile?: string): WindSystem | undefined {
  const file = system ?? (layoutFile !== undefined && isYamlName(layoutFile) ? layoutFile : undefined);
  return file === undefined ? undefined : new WindSystem(file);
}

/** A flag or a record that is given takes the place of the system's part. */
export function readConditions(
  given: readonly string[],
  flags: FarmFlags,
  system: WindSystem | undefined,
  notes: Notes,
): { conditions: Conditions; wind: Wind } {
  const files = given.length === 0 && system?.has('wind') ? [system.file] : given;
  if (files.length === 0)
    throw new InputError('expected a wind record, or --system with a file that has an "energy_resource"');
  const turbineName = flags.turbine ?? (system?.has('turbine') ? system.file : DEFAULT_TURBINE);
  const turbine = readTurbine(turbineName, flags);
  const { hubHeight, diameter } = turbine;
  const { records, wind } = readWind(files, { ...flags, hubHeight });
  for (const record of records) {
    console.error(describeRecord(record, { ...flags, hubHeight }));
    notes.add(record.file, record.notes);
  }
  notes.add(counted(records.length, 'record'), wind.notes);
  const stated = system?.wake(flags.wake, flags.wakeGrowth);
  const wake = wakeOf(flags.wake ?? stated?.name ?? 'jensen', diameter, flags.wakeGrowth ?? stated?.growth);
  console.error(
    `${turbine.name}: rotor ${diameter} m, hub at ${hubHeight} m; ${wake.name} wakes, growth ${Number(wake.growth.toPrecision(6))}`,
  );
  notes.add(turbine.name, turbine.notes);
  if (system && stated) notes.add(system.file, stated.notes);
  const rose = roseOf(wind, flags.sectors);
  if (!rose.petals.some(({ speeds }) => speeds.some(({ speed }) => turbine.power(speed) > 0)))
    throw new InputError(`the wind of ${files.join(', ')} never turns the turbine ${turbine.name}`);
  if (!flags.exactDirections && rose.petals[0].width === 0)
    notes.add(files.join(', '), ['it has one direction, which cannot be spread; real wind will give another loss']);
  return { conditions: { rose, isExact: flags.exactDirections ?? false, turbine, wake }, wind };
}

/** Wind directions count from true north, and a map's grid has a north of its own. */
export function onPlane(conditions: Conditions, north: number, notes: Notes): Conditions {
  if (Math.abs(north) >= 0.05)
    notes.add('grid', [`true north is at ${north.toFixed(1)}° on it, and the wind is turned by that`]);
  return { ...conditions, rose: turned(conditions.rose, north) };
}
