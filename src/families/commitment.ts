import { choice } from '../base/options.js';
import { Random } from '../base/random.js';
import { ProblemBuilder } from '../problem/builder.js';
import type { Family, FamilyParameters } from './family.js';

interface Unit {
  readonly least: number;
  readonly most: number;
  /** The hours that it must stay on once started, and off once stopped. */
  readonly minUpDownTime: number;
  readonly runningCost: number;
  readonly startCost: number;
  readonly linearCost: number;
  readonly squareCost: number;
}

type Parameters = FamilyParameters & { readonly fleet?: 'shared' | 'own' };

const HOURS = 24;
/** For each unit: whether it is on, its output, and whether it starts. */
const VARIABLES_PER_HOUR = 3;
/** With fewer, the load leaves little to choose. */
const MIN_UNITS = 4;
/** The most that a unit's output may change in an hour, as a share of its capacity. */
const RAMP = 0.45;
/** The capacity that must be on, as a multiple of the load. */
const RESERVE = 1.1;
/** As shares of the fleet's capacity. Between them, all units together can follow any load. */
const LOADS = { least: 0.3, most: 0.75 };

/**
 * Unit commitment for one day: which power stations run in each hour, and at what output. Each instance has a load
 * of its own, and the seed's fleet or its own. A unit has 72 variables, 24 of them binary.
 */
export const commitment: Family<Parameters, Parameters> = {
  options: { fleet: choice(['shared', 'own'], 'shared') },
  seedOf: ({ fleet, variables, seed, split, index }) => [
    'commitment',
    ...(fleet === 'own' ? [variables] : []),
    seed,
    split,
    index,
  ],
  draw({ variables, seed, fleet: owner }, random) {
    const units = Math.max(MIN_UNITS, Math.round(variables / (HOURS * VARIABLES_PER_HOUR)));
    const fleet = drawFleet(units, owner === 'own' ? random : new Random('fleet', seed));
    const capacity = fleet.reduce((sum, { most }) => sum + most, 0);
    const builder = new ProblemBuilder();
    const schedules = fleet.map((unit, place) => addUnit(builder, unit, place + 1));
    drawLoads(random).forEach((share, hour) => {
      const load = Math.round(10 * share * capacity) / 10;
      builder.addRow(
        { name: `load_${hour + 1}`, lower: load, upper: load },
        schedules.map(({ output }) => [output[hour], 1]),
      );
      builder.addRow(
        { name: `reserve_${hour + 1}`, lower: RESERVE * load, upper: Infinity },
        schedules.map(({ on }, place) => [on[hour], fleet[place].most]),
      );
    });
    return builder.build();
  },
};

function drawFleet(count: number, random: Random): Unit[] {
  return Array.from({ length: count }, () => {
    const most = random.between(50, 500);
    return {
      least: Math.floor((random.between(20, 29) * most) / 100),
      most,
      minUpDownTime: random.between(1, 8),
      runningCost: random.between(200, 1000),
      startCost: random.between(200, 5000),
      linearCost: random.between(150, 300) / 10,
      squareCost: random.between(10, 130) / 1e4,
    };
  });
}

/** A morning and an evening peak, whose heights and times vary, under noise that lasts for hours. */
function drawLoads(random: Random): number[] {
  const level = 0.9 + 0.25 * random.next();
  const peaks = [10, 19].map((hour) => ({ hour: hour + 0.7 * random.normal(), height: 0.22 + 0.08 * random.next() }));
  let noise = 0;
  return Array.from({ length: HOURS }, (_, hour) => {
    noise = 0.8 * noise + 0.012 * random.normal();
    const shape = peaks.reduce((sum, peak) => sum + peak.height * Math.exp(-(((hour - peak.hour) / 4) ** 2)), 0.33);
    return Math.min(LOADS.most, Math.max(LOADS.least, level * shape * (1 + noise)));
  });
}

/** The day begins in whatever state suits it, so the first hour has no start to pay for. */
function addUnit(builder: ProblemBuilder, unit: Unit, number: number): Record<'on' | 'output', number[]> {
  const hourly = (stem: string, add: (name: string) => number): number[] =>
    Array.from({ length: HOURS }, (_, hour) => add(`${stem}_${number}_${hour + 1}`));
  const on = hourly('on', (name) => builder.addBinary(name));
  const output = hourly('output', (name) => builder.addContinuous(name, 0, unit.most));
  const start = hourly('start', (name) => builder.addContinuous(name, 0, 1));
  for (let hour = 0; hour < HOURS; hour++) {
    const atMost = (stem: string, upper: number, ...entries: [number, number][]): number =>
      builder.addRow({ name: `${stem}_${number}_${hour + 1}`, lower: -Infinity, upper }, entries);
    builder.addLinear(on[hour], unit.runningCost);
    builder.addLinear(start[hour], unit.startCost);
    builder.addLinear(output[hour], unit.linearCost);
    builder.addProduct(output[hour], output[hour], unit.squareCost);
    atMost('most', 0, [output[hour], 1], [on[hour], -unit.most]);
    atMost('least', 0, [output[hour], -1], [on[hour], unit.least]);
    if (hour === 0) continue;
    atMost('starts', 0, [on[hour], 1], [on[hour - 1], -1], [start[hour], -1]);
    atMost('rise', RAMP * unit.most, [output[hour], 1], [output[hour - 1], -1]);
    atMost('fall', RAMP * unit.most, [output[hour], -1], [output[hour - 1], 1]);
    const since = Math.max(1, hour - unit.minUpDownTime + 1);
    const recentStarts = start.slice(since, hour + 1).map((variable): [number, number] => [variable, 1]);
    atMost('stays_on', 0, ...recentStarts, [on[hour], -1]);
    atMost('stays_off', 1, ...recentStarts, [on[since - 1], 1]);
  }
  return { on, output };
}
