import type { Budget } from '../base/budget.js';
import type { Random } from '../base/random.js';
import { boxAround, distance, nearestAllowed, SLACK, type Area, type Point } from './area.js';
import type { Conditions } from './energy.js';
import { WakeField } from './wake-field.js';

export interface Rules {
  readonly area: Area;
  readonly spacing: number;
}

const MOVES_PER_STEP = 64;
/** The first temperature, as a share of the power that the wakes take from a turbine. */
const HOTTEST = 0.04;
/** How many times colder it ends. */
const COOLING = 40;
const QUENCH_FROM = 0.95;
const JUMP_SHARE = 0.15;

/** Moves turbines off the grid, one at a time, by simulated annealing on the farm's power. */
export function refine(
  start: readonly Point[],
  rules: Rules,
  conditions: Conditions,
  budget: Budget,
  random: Random,
): Point[] {
  const field = new WakeField(start, conditions);
  const { layout } = field;
  let power = field.power;
  let best = { power, layout: [...layout] };
  const lostPerTurbine = new WakeField(start.slice(0, 1), conditions).power - power / start.length;
  const startedAt = budget.elapsed();
  const seconds = budget.remaining();
  for (let moves = 0; lostPerTurbine > 1e-9 * power && !budget.isSpent(moves); moves += MOVES_PER_STEP) {
    const done = Number.isFinite(budget.iterations)
      ? moves / budget.iterations
      : (budget.elapsed() - startedAt) / seconds;
    const temperature = done < QUENCH_FROM ? (HOTTEST * lostPerTurbine) / COOLING ** done : 0;
    for (let k = 0; k < MOVES_PER_STEP; k++) {
      const moved = random.below(layout.length);
      const to = drawPlace(layout[moved], rules.area, conditions.turbine.diameter, random);
      if (!to || layout.some((other, index) => index !== moved && distance(other, to) < rules.spacing + SLACK))
        continue;
      const gain = field.gainOfMove(moved, to);
      if (gain <= temperature * Math.log(1 - random.next())) continue;
      field.makeMove(moved, to);
      power += gain;
      if (power > best.power) best = { power, layout: [...layout] };
    }
  }
  return best.layout;
}

/** A jump to anywhere, or a step of a fiftieth of a rotor up to four. */
function drawPlace(from: Point, area: Area, diameter: number, random: Random): Point | undefined {
  if (random.next() < JUMP_SHARE) {
    const { low, high } = boxAround(area.boundary);
    return nearestAllowed(area, {
      x: low.x + random.next() * (high.x - low.x),
      y: low.y + random.next() * (high.y - low.y),
    });
  }
  const length = (diameter / 50) * 200 ** random.next();
  const angle = 2 * Math.PI * random.next();
  return nearestAllowed(area, { x: from.x + length * Math.cos(angle), y: from.y + length * Math.sin(angle) });
}
