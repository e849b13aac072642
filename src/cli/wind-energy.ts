import { counted } from '../base/counted.js';
import { InputError } from '../base/input-error.js';
import type { Point } from '../wind/area.js';
import { energyOf, yearlyEnergy, type Conditions, type Energy, type Model } from '../wind/energy.js';
import { readCrs } from '../wind/formats/sites/crs.js';
import { readLayout } from '../wind/formats/sites/layout-file.js';
import { spreadInflows, unfittedPetals } from '../wind/inflow.js';
import type { Wind } from '../wind/record.js';
import { EXIT } from './exit-codes.js';
import { Notes, readConditions, systemOf, type FarmFlags } from './wind-inputs.js';

const WORTH_A_NOTE = { energy: 0.01, loss: 0.002 };

/** A table of frequencies is valued as it stands, and then also with its directions spread. */
export function energyCommand(given: string | undefined, files: readonly string[], flags: FarmFlags): number {
  const file = given ?? flags.system;
  if (file === undefined) throw new InputError('expected a layout, or --system');
  const notes = new Notes();
  const { conditions, wind } = readConditions(files, flags, systemOf(flags, file), notes);
  const crs = flags.crs === undefined ? undefined : readCrs(flags.crs);
  const { layout, notes: onLayout } = readLayout(file, { diameter: conditions.turbine.diameter, crs });
  notes.add(file, onLayout);
  const energy = energyOf(layout, { ...conditions, isExact: conditions.isExact || conditions.rose.isListed });
  const spread = conditions.isExact ? undefined : spreadBeside(energy, layout, conditions);
  const onSeries = checkOnSeries(energy, layout, wind, conditions, notes);
  console.log(
    flags.json
      ? JSON.stringify({ ...asJson(energy, spread, onSeries), notes: notes.all })
      : describeEnergies(energy, spread),
  );
  return EXIT.done;
}

/** For an energy on a table's very directions: that in real wind, which comes from anywhere in their sectors. */
export function spreadBeside(exact: Energy, layout: readonly Point[], conditions: Conditions): Energy | undefined {
  if (exact.spread || !conditions.rose.isListed) return undefined;
  const spread = energyOf(layout, { ...conditions, isExact: false });
  return describeEnergy(spread) === describeEnergy(exact) ? undefined : spread;
}

/** The energy on a series' own readings, with a note if the fit is far from it. */
export function checkOnSeries(
  fitted: Energy,
  layout: readonly Point[],
  wind: Wind,
  model: Model,
  notes: Notes,
): Energy | undefined {
  const petals = unfittedPetals(wind);
  if (!petals) return undefined;
  const energy = yearlyEnergy(layout, spreadInflows(petals, fitted.spread?.step ?? 1), model);
  const isFar =
    Math.abs(energy.total / fitted.total - 1) > WORTH_A_NOTE.energy ||
    Math.abs(energy.wakeLoss - fitted.wakeLoss) > WORTH_A_NOTE.loss;
  if (isFar) notes.add('fit', [`without Weibull sectors, the series' own readings give ${figuresOf(energy)}`]);
  return energy;
}

export function describeEnergy(energy: Energy): string {
  return `${counted(energy.byTurbine.length, 'turbine')}: ${figuresOf(energy)}`;
}

export function describeEnergies(energy: Energy, spread?: Energy): string {
  if (!spread) return describeEnergy(energy);
  return `${describeEnergy(energy)}\nThat is on the table's exact directions. Spread over their sectors, as real wind is: ${figuresOf(spread)}`;
}

export function asJson(
  { total, byTurbine, withoutWakes, wakeLoss, spread: steps }: Energy,
  spread?: Energy,
  onSeries?: Energy,
): object {
  return {
    energyGwh: total,
    energyWithoutWakesGwh: withoutWakes,
    wakeLoss,
    energyByTurbineGwh: byTurbine,
    directionStep: steps?.step,
    lossChangeAtHalfStep: steps?.change,
    spread: spread && asJson(spread),
    onSeries: onSeries && asJson(onSeries),
  };
}

function figuresOf({ total, wakeLoss }: Energy): string {
  return `${total.toFixed(2)} GWh a year, after a wake loss of ${(100 * Math.max(0, wakeLoss)).toFixed(2)}%`;
}
