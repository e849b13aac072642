import { assertOutputs, writeAtomically } from '../base/files/atomic-write.js';
import { formatCsv } from '../base/files/csv.js';
import { InputError } from '../base/input-error.js';
import { drawFarm } from '../evaluation/report/farm-map.js';
import { readModel } from '../learning/model.js';
import { solve } from '../methods/solve.js';
import { fitClimate, type Climate } from '../wind/climate.js';
import { yearlyEnergy, type Conditions, type Energy } from '../wind/energy.js';
import { readWind, type WindChoices } from '../wind/formats/record-file.js';
import { readPoints, readShape } from '../wind/formats/shapes.js';
import { readTurbine } from '../wind/formats/turbine-file.js';
import { inflowsOf } from '../wind/inflow.js';
import { planFarm } from '../wind/layout.js';
import type { WakeName } from '../wind/wake-names.js';
import { wakeOf } from '../wind/wakes.js';
import { EXIT } from './exit-codes.js';
import type { Length } from './flags.js';
import { describeRecord } from './wind-fit.js';

export interface EnergyFlags extends WindChoices {
  readonly sectors?: number;
  readonly turbine: string;
  readonly diameter?: number;
  readonly wake: WakeName;
  readonly wakeGrowth?: number;
  readonly json?: boolean;
}

export interface LayoutFlags extends EnergyFlags {
  readonly boundary: string;
  readonly exclude?: readonly string[];
  readonly count: number;
  readonly spacing: Length;
  readonly sites: number;
  readonly refine: boolean;
  readonly model?: string;
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly seed: number;
  readonly out: string;
  readonly svg?: string;
}

const DEFAULT_TIME_LIMIT = 20;

export async function layoutCommand(files: readonly string[], flags: LayoutFlags): Promise<number> {
  const {
    count,
    exclude = [],
    seed,
    iterations,
    timeLimit: seconds = iterations ? undefined : DEFAULT_TIME_LIMIT,
  } = flags;
  const { out: csv, svg = `${csv.replace(/\.csv$/i, '')}.svg` } = flags;
  assertOutputs([csv, svg], [...files, flags.turbine, flags.boundary, ...exclude, flags.model ?? '']);
  const area = { boundary: readShape(flags.boundary), exclusions: exclude.map(readShape) };
  const model = flags.model === undefined ? undefined : readModel(flags.model);
  const { conditions, climate } = readConditions(files, flags);
  const { diameter, name } = conditions.turbine;
  const spacing = flags.spacing.value * (flags.spacing.isInDiameters ? diameter : 1);
  if (spacing < diameter) {
    const meant = flags.spacing.isInDiameters ? '' : ` For rotor diameters, write ${flags.spacing.value}D.`;
    throw new InputError(`a spacing of ${spacing} m is less than the rotor's diameter of ${diameter} m.${meant}`);
  }
  const { layout, energy, energyOnGrid } = await planFarm({
    area,
    count,
    spacing,
    conditions,
    seed,
    sites: flags.sites,
    isRefined: flags.refine,
    limits: { seconds, iterations },
    solve: async (problem, limits, start) =>
      (await solve(problem, { solver: 'search', model, limits, seed, start })).incumbents.at(-1)?.x,
  });
  const turbines = layout.map(({ x, y }, k) => ({ turbine: k + 1, x, y, energy_gwh: energy.byTurbine[k] }));
  const subtitle = `${name}, at least ${Number(spacing.toFixed(1))} m apart, ${flags.wake} wakes`;
  writeAtomically(csv, formatCsv(turbines));
  writeAtomically(svg, drawFarm({ title: describeEnergy(energy), subtitle, area, layout, spacing, climate }));
  if (flags.json)
    console.log(JSON.stringify({ ...asJson(energy), energyOnGridGwh: energyOnGrid.total, layout, csv, svg }));
  else console.log(`${describeEnergy(energy)}\n  ${csv}\n  ${svg}`);
  return EXIT.done;
}

export function energyCommand(layoutFile: string, files: readonly string[], flags: EnergyFlags): number {
  const energy = yearlyEnergy(readPoints(layoutFile), readConditions(files, flags).conditions);
  console.log(flags.json ? JSON.stringify(asJson(energy)) : describeEnergy(energy));
  return EXIT.done;
}

function readConditions(files: readonly string[], flags: EnergyFlags): { conditions: Conditions; climate: Climate } {
  const turbine = readTurbine(flags.turbine, flags);
  const { records, wind } = readWind(files, { ...flags, hubHeight: turbine.hubHeight });
  for (const record of records) console.error(describeRecord(record, turbine.hubHeight));
  const inflows = inflowsOf(wind, flags.sectors);
  const wake = wakeOf(flags.wake, turbine.diameter, flags.wakeGrowth);
  if (!inflows.some(({ speeds }) => speeds.some(({ speed }) => turbine.power(speed) > 0)))
    throw new InputError(`the wind of ${files.join(', ')} never turns the turbine ${turbine.name}`);
  return { conditions: { inflows, turbine, wake }, climate: fitClimate(wind, flags.sectors) };
}

function describeEnergy({ total, byTurbine: { length }, wakeLoss }: Energy): string {
  return `${length} turbine${length === 1 ? '' : 's'}: ${total.toFixed(2)} GWh a year, after a wake loss of ${(100 * Math.max(0, wakeLoss)).toFixed(2)}%`;
}

function asJson({ total, byTurbine, withoutWakes, wakeLoss }: Energy): object {
  return { energyGwh: total, energyWithoutWakesGwh: withoutWakes, wakeLoss, energyByTurbineGwh: byTurbine };
}
