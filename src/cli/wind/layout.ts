import { counted } from '../../base/counted.js';
import { assertOutputs } from '../../base/files/atomic-write.js';
import { InputError } from '../../base/input-error.js';
import { readModel } from '../../learning/model.js';
import { SolveThread } from '../../library/solve-thread.js';
import { parcelAt, surfaceOf, type Area } from '../../wind/area.js';
import { fitClimate } from '../../wind/climate.js';
import { readCrs } from '../../wind/formats/sites/crs.js';
import { describeCrs } from '../../wind/formats/sites/frame.js';
import { readLayout } from '../../wind/formats/sites/layout-file.js';
import { readSite } from '../../wind/formats/sites/site-file.js';
import type { WindSystem } from '../../wind/formats/system-file.js';
import { includedFiles } from '../../wind/formats/yaml-node.js';
import { planFarm } from '../../wind/layout/plan.js';
import { mendStart } from '../../wind/layout/start.js';
import type { Length } from '../flags.js';
import { interruptions } from '../interruptions.js';
import { asJson, describeEnergies, energiesBeside } from './energy.js';
import { Notes, onPlane, readConditions, systemOf, type FarmFlags } from './inputs.js';
import { outputsOf, writeOutputs, type OutputFlags } from './outputs.js';

export interface LayoutFlags extends FarmFlags, OutputFlags {
  readonly boundary?: readonly string[];
  readonly exclude?: readonly string[];
  readonly start?: string;
  readonly count?: number;
  readonly spacing?: Length;
  readonly sites: number;
  readonly refine: boolean;
  readonly model?: string;
  readonly timeLimit?: number;
  readonly iterations?: number;
  readonly threads: number;
  readonly seed: number;
}

const DEFAULT_TIME_LIMIT = 20;
/** In rotor diameters. A system that states none gets the rule of IEA Wind Task 37, whose format windIO is. */
const DEFAULT_SPACING = { alone: 3, inSystem: 2 };

export async function layoutCommand(files: readonly string[], flags: LayoutFlags): Promise<void> {
  const { seed, iterations, threads, timeLimit: seconds = iterations ? undefined : DEFAULT_TIME_LIMIT } = flags;
  const notes = new Notes();
  const system = systemOf(flags, flags.start);
  const { boundary = system?.has('site') ? [system.file] : [] } = flags;
  const exclude = [...(flags.exclude ?? []), ...(system?.has('exclusions') ? [system.file] : [])];
  if (boundary.length === 0) throw new InputError('expected --boundary, or --system with a file that has a "site"');
  const { conditions: stated, wind } = readConditions(files, flags, system, notes);
  const climate = fitClimate(wind, flags.sectors);
  const { turbine } = stated;
  const reading = { ...turbine, crs: readCrs(flags.crs) };
  const { area, frame, notes: onSite } = readSite(boundary, exclude, reading);
  console.error(`site: ${describeArea(area)}, in ${describeCrs(frame.crs)}`);
  for (const { source, note } of onSite) notes.add(source, [note]);
  const conditions = onPlane(stated, frame.north, notes);
  const rules = { area, spacing: spacingOf(flags, system, turbine.diameter, notes) };
  const startFile = flags.start ?? (system?.has('layout') ? system.file : undefined);
  const given = startFile === undefined ? undefined : readLayout(startFile, { ...reading, frame });
  const count = flags.count ?? given?.layout.length;
  if (count === undefined) throw new InputError('expected --count, or a layout to --start from');
  const start = given && mendStart(given.layout, rules, count);
  if (start) notes.add(String(startFile), [...given.notes, ...start.notes]);
  const model = flags.model === undefined ? undefined : readModel(flags.model);
  const outputs = outputsOf(flags, frame, boundary);
  const inputs = [...files, ...boundary, ...exclude, flags.turbine, flags.system, flags.start, flags.model, flags.crs];
  assertOutputs(Object.values(outputs), [...inputs.filter((input) => input !== undefined), ...includedFiles]);

  const signals = interruptions();
  const thread = new SolveThread();
  console.error(`placing ${counted(count, 'turbine')}; Ctrl-C stops with the best layout so far`);
  const { layout, energy, energyOnGrid, energyAtStart } = await planFarm({
    ...rules,
    count,
    conditions,
    start: start?.layout,
    seed,
    threads,
    sites: flags.sites,
    isRefined: flags.refine,
    isGuided: model !== undefined,
    limits: { seconds, iterations },
    spent: process.uptime(),
    stop: signals.stop,
    async solve(problem, limits, x) {
      const settings = { solver: 'search', model, limits, seed, threads, start: x && { x } } as const;
      return (await thread.solve(problem, settings, signals)).incumbents.at(-1)?.x;
    },
  }).finally(() => thread.close());
  if (signals.stop.aborted) notes.add('search', ['it was stopped early, and this is the best layout so far']);

  writeOutputs(outputs, { layout, energy, area, frame, turbine }, { ...rules, wake: conditions.wake.name, climate });
  const energies = energiesBeside(energy, layout, conditions, wind, frame.north);
  const byParcel = area.parcels.map((_, k) => layout.filter((point) => parcelAt(area, point) === k).length);
  if (flags.json) {
    const result = {
      ...asJson(energies),
      energyOnGridGwh: energyOnGrid.total,
      energyAtStartGwh: energyAtStart?.total,
      layout: layout.map((point) => frame.backInUnit(point)),
      crs: frame.crs?.name,
      turbinesByParcel: byParcel,
    };
    return console.log(JSON.stringify({ ...result, ...outputs, notes: notes.all }));
  }
  const lines = [
    describeEnergies(energies),
    energyAtStart && `The start had ${energyAtStart.total.toFixed(2)} GWh a year.`,
    byParcel.length > 1 &&
      `By parcel: ${byParcel.map((turbines, k) => `${turbines} in ${area.parcels[k].name ?? `no. ${k + 1}`}`).join(', ')}`,
    ...Object.values(outputs).map((file) => file && `  ${file}`),
  ];
  console.log(lines.filter(Boolean).join('\n'));
}

function spacingOf(flags: LayoutFlags, system: WindSystem | undefined, diameter: number, notes: Notes): number {
  const stated = flags.spacing ? flags.spacing.value * (flags.spacing.isInDiameters ? diameter : 1) : system?.spacing();
  if (stated === undefined) {
    if (flags.system === undefined) return DEFAULT_SPACING.alone * diameter;
    notes.add(flags.system, [
      `it states no least spacing, so ${DEFAULT_SPACING.inSystem}D is kept; --spacing gives another`,
    ]);
    return DEFAULT_SPACING.inSystem * diameter;
  }
  if (stated >= diameter) return stated;
  const meant = flags.spacing?.isInDiameters
    ? ''
    : ` For rotor diameters, write ${flags.spacing ? '' : '--spacing '}${stated}D.`;
  throw new InputError(`a spacing of ${stated} m is less than the rotor's diameter of ${diameter} m.${meant}`);
}

function describeArea({ parcels, exclusions }: Area): string {
  const holes = parcels.flatMap((parcel) => parcel.holes).length;
  const parts = [
    `${counted(parcels.length, 'parcel')} of ${Number((surfaceOf(parcels) / 1e6).toPrecision(3))} km²`,
    holes > 0 && counted(holes, 'hole'),
    exclusions.length > 0 && counted(exclusions.length, 'exclusion'),
  ];
  return parts.filter(Boolean).join(', ');
}
