import { counted } from '../../base/counted.js';
import { InputError } from '../../base/input-error.js';
import type { Point } from '../../wind/area.js';
import { energyOf, type Conditions, type Energy } from '../../wind/energy.js';
import { readCrs } from '../../wind/formats/sites/crs.js';
import { readLayout } from '../../wind/formats/sites/layout-file.js';
import { isLongSeries, roseOf, turned } from '../../wind/inflow.js';
import type { Wind } from '../../wind/record.js';
import { Notes, onPlane, readConditions, systemOf, type FarmFlags } from './inputs.js';

/** If a flag simplifies the wind, the energy without that simplification is reported too. */
export interface Energies {
  readonly energy: Energy;
  readonly spread?: Energy;
  readonly onSeries?: Energy;
}

export function energyCommand(given: string | undefined, files: readonly string[], flags: FarmFlags): void {
  const file = given ?? flags.system;
  if (file === undefined) throw new InputError('expected a layout, or --system');
  const notes = new Notes();
  const { conditions: stated, wind } = readConditions(files, flags, systemOf(flags, file), notes);
  const { layout, frame, notes: onLayout } = readLayout(file, { ...stated.turbine, crs: readCrs(flags.crs) });
  notes.add(file, onLayout);
  const conditions = onPlane(stated, frame.north, notes);
  const energies = energiesBeside(energyOf(layout, conditions), layout, conditions, wind, frame.north);
  console.log(flags.json ? JSON.stringify({ ...asJson(energies), notes: notes.all }) : describeEnergies(energies));
}

export function energiesBeside(
  energy: Energy,
  layout: readonly Point[],
  conditions: Conditions,
  wind: Wind,
  north: number,
): Energies {
  const { isExact, rose } = conditions;
  const spread = isExact && rose.isListed ? energyOf(layout, { ...conditions, isExact: false }) : energy;
  const onSeries = (): Energy =>
    rose.isListed ? energy : energyOf(layout, { ...conditions, rose: turned(roseOf(wind), north) });
  return {
    energy,
    spread: describeEnergy(spread) === describeEnergy(energy) ? undefined : spread,
    onSeries: isLongSeries(wind) ? onSeries() : undefined,
  };
}

export function describeEnergy(energy: Energy): string {
  return `${counted(energy.byTurbine.length, 'turbine')}: ${figuresOf(energy)}`;
}

export function describeEnergies({ energy, spread, onSeries = energy }: Energies): string {
  const lines = [
    describeEnergy(energy),
    spread && `That is on the exact directions. Spread over their sectors, as real wind is: ${figuresOf(spread)}`,
    onSeries !== energy && `That is on the fitted sectors. On the series' own readings: ${figuresOf(onSeries)}`,
  ];
  return lines.filter(Boolean).join('\n');
}

export function asJson({ energy, spread, onSeries }: Energies): object {
  const { total, byTurbine, withoutWakes, wakeLoss, spread: steps } = energy;
  return {
    energyGwh: total,
    energyWithoutWakesGwh: withoutWakes,
    wakeLoss,
    energyByTurbineGwh: byTurbine,
    directionStep: steps?.step,
    lossChangeAtHalfStep: steps?.change,
    spread: spread && asJson({ energy: spread }),
    onSeries: onSeries && asJson({ energy: onSeries }),
  };
}

function figuresOf({ total, wakeLoss }: Energy): string {
  return `${total.toFixed(2)} GWh a year, after a wake loss of ${(100 * Math.max(0, wakeLoss)).toFixed(2)}%`;
}
