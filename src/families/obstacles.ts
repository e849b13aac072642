import { Random } from '../base/random.js';
import { ProblemBuilder } from '../problem/builder.js';
import type { Family } from './family.js';

/** A pair of values, along the course and across it. */
type Pair = readonly [number, number];

interface Box {
  readonly from: Pair;
  readonly to: Pair;
}

const AXES = ['x', 'y'] as const;
const BOXES = { firstAt: 1.5, apart: 1.4, length: 0.9, width: 2.2 };
const VEHICLE = { timeStep: 0.5, speed: 1.6, thrust: 1.5, thrustCost: 5 };
/** About enough to pass a box at full speed, with time left to arrive. */
const STEPS_PER_BOX = 10 / 3;
/** With n boxes there are about this many times n² variables. */
const VARIABLES_PER_BOX_SQUARED = 16.7;
/** How far the vehicle may go beyond the course. */
const MARGIN = 5;

/**
 * A vehicle steers from rest towards a goal, past a row of boxes, at the least squared distance and thrust. The seed
 * draws the boxes, which all instances share, and each instance has a start and a goal of its own.
 */
export const obstacles: Family = {
  draw({ variables, seed }, random) {
    const boxes = drawBoxes(Math.max(1, Math.round(Math.sqrt(variables / VARIABLES_PER_BOX_SQUARED))), seed);
    const course = BOXES.firstAt + BOXES.apart * boxes.length;
    const near = (centre: number, reach: number): number => centre + (reach * random.between(-1000, 1000)) / 1000;
    // The start lies before the first box, so standing still is feasible.
    const start: Pair = [near(0, 0.5), near(0, 2)];
    const goal: Pair = [near(course, 0.5), near(0, 2)];
    const steps = Math.round(STEPS_PER_BOX * boxes.length);
    const reach = course + MARGIN;
    const builder = new ProblemBuilder();
    const paths = AXES.map((axis, k) => addMotion(builder, axis, steps, { start: start[k], goal: goal[k], reach }));
    for (let step = 1; step <= steps; step++) {
      const position: Pair = [paths[0][step], paths[1][step]];
      boxes.forEach((box, place) => keepOut(builder, `${place + 1}_${step}`, position, box, 2 * reach));
    }
    return builder.build();
  },
};

function drawBoxes(count: number, seed: number): Box[] {
  const random = new Random('boxes', seed);
  return Array.from({ length: count }, (_, place) => {
    const x = BOXES.firstAt + BOXES.apart * place;
    const y = random.between(-120, 120) / 100;
    return { from: [x - BOXES.length / 2, y - BOXES.width / 2], to: [x + BOXES.length / 2, y + BOXES.width / 2] };
  });
}

/** The motion along one axis. Gives the variable of the position at each step. */
function addMotion(
  builder: ProblemBuilder,
  axis: string,
  steps: number,
  { start, goal, reach }: Record<'start' | 'goal' | 'reach', number>,
): number[] {
  const { timeStep: time } = VEHICLE;
  const series = (stem: string, count: number, limit: number): number[] =>
    Array.from({ length: count }, (_, step) => builder.addContinuous(`${stem}_${axis}_${step}`, -limit, limit));
  const equal = (name: string, side: number, ...entries: [number, number][]): number =>
    builder.addRow({ name, lower: side, upper: side }, entries);
  const position = series('position', steps + 1, reach);
  const speed = series('speed', steps + 1, VEHICLE.speed);
  const thrust = series('thrust', steps, VEHICLE.thrust);
  equal(`start_${axis}`, start, [position[0], 1]);
  equal(`rest_${axis}`, 0, [speed[0], 1]);
  for (let step = 0; step < steps; step++) {
    const from = position[step];
    const to = position[step + 1];
    equal(`moves_${axis}_${step}`, 0, [to, 1], [from, -1], [speed[step], -time], [thrust[step], -(time ** 2) / 2]);
    equal(`speeds_${axis}_${step}`, 0, [speed[step + 1], 1], [speed[step], -1], [thrust[step], -time]);
    builder.addProduct(thrust[step], thrust[step], VEHICLE.thrustCost);
    builder.addProduct(to, to, 1);
    builder.addLinear(to, -2 * goal);
    builder.constant += goal ** 2;
  }
  return position;
}

/** A binary at 1 waives one side of the box, and at most three of the four may be waived. */
function keepOut(builder: ProblemBuilder, label: string, position: Pair, { from, to }: Box, bigM: number): void {
  const addRow = (stem: string, lower: number, upper: number, ...entries: [number, number][]): number =>
    builder.addRow({ name: `${stem}_${label}`, lower, upper }, entries);
  const waivers = AXES.flatMap((axis, k) => {
    const [below, above] = ['below', 'above'].map((side) => builder.addBinary(`not_${side}_${axis}_${label}`));
    addRow(`below_${axis}`, -Infinity, from[k], [position[k], 1], [below, -bigM]);
    addRow(`above_${axis}`, to[k], Infinity, [position[k], 1], [above, bigM]);
    return [below, above];
  });
  addRow('outside', -Infinity, waivers.length - 1, ...waivers.map((waiver): [number, number] => [waiver, 1]));
}
