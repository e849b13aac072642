import type { Random } from '../../base/random.js';
import { boxAround, nearestAllowed, SLACK, surfaceOf, type Area, type Box, type Point } from '../area.js';
import { isClear } from './packing.js';
import { TUNING } from './tuning.js';
import type { WakeField } from './wake-field.js';

export interface Rules {
  readonly area: Area;
  readonly spacing: number;
}

export interface Candidate {
  readonly layout: readonly Point[];
  /** In kW, as the search sees it. */
  readonly power: number;
}

/** How much of a phase's work is done, from 0 to 1 and beyond. */
export type Progress = () => number;

const VISITS_PER_PROGRESS_CHECK = 4;
const LOG_STEP_RANGE = Math.log(TUNING.longestStep / TUNING.shortestStep);

/** Moves one turbine at a time. Each visit takes it out of the layout once, and tries several places. */
export class Annealer {
  private readonly boxes: readonly Box[];
  /** The cumulative chance of a jump into each parcel. It goes by length, as most good places are on an edge. */
  private readonly shares: readonly number[];

  constructor(
    private readonly field: WakeField,
    private readonly rules: Rules,
    private readonly diameter: number,
    private readonly random: Random,
  ) {
    const { parcels } = rules.area;
    this.boxes = parcels.map(({ outline }) => boxAround(outline));
    const sums: number[] = [];
    for (const parcel of parcels) sums.push((sums.at(-1) ?? 0) + Math.sqrt(surfaceOf([parcel])));
    this.shares = sums.map((sum) => sum / sums[sums.length - 1]);
  }

  /** Cools from one temperature to another, in kW, and then takes only gains. Gives the best layout that it met. */
  cool(start: readonly Point[], [hottest, coldest]: readonly number[], progress: Progress): Candidate {
    const { field } = this;
    field.reset(start);
    let best = { layout: start, power: field.power };
    for (let done = progress(); done < 1; done = progress()) {
      // Cubic cooling stays longer than geometric cooling at the temperatures where the pattern forms.
      const left = 1 - done / TUNING.quenchFrom;
      const temperature = left > 0 ? coldest + (hottest - coldest) * left ** 3 : 0;
      for (let visit = 0; visit < VISITS_PER_PROGRESS_CHECK; visit++) {
        this.visit(temperature);
        if (field.power > best.power) best = { layout: [...field.layout], power: field.power };
      }
    }
    // The running sum has gathered rounding errors.
    field.reset(best.layout);
    return { layout: best.layout, power: field.power };
  }

  private visit(temperature: number): void {
    const { field, random, rules } = this;
    const turbine = random.below(field.layout.length);
    let place = field.layout[turbine];
    let gain = field.remove(turbine);
    for (let tried = 0; tried < TUNING.tries; tried++) {
      const to = nearestAllowed(rules.area, random.next() < TUNING.jumpShare ? this.anywhere() : this.near(place));
      if (!to || !isClear(to, field.layout, rules.spacing + 2 * SLACK)) continue;
      const other = field.gainAt(to);
      if (other < gain && other - gain <= temperature * Math.log(1 - random.next())) continue;
      place = to;
      gain = other;
    }
    field.add(place);
  }

  /** Jumps are what moves turbines from one parcel to another. */
  private anywhere(): Point {
    const { random } = this;
    const draw = random.next();
    const { low, high } = this.boxes[this.shares.findIndex((share) => draw <= share)];
    return { x: low.x + random.next() * (high.x - low.x), y: low.y + random.next() * (high.y - low.y) };
  }

  private near({ x, y }: Point): Point {
    const { random } = this;
    const length = this.diameter * TUNING.shortestStep * Math.exp(LOG_STEP_RANGE * random.next());
    return { x: x + length * (2 * random.next() - 1), y: y + length * (2 * random.next() - 1) };
  }
}
