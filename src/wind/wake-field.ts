import type { Point } from './area.js';
import type { Conditions } from './energy.js';
import { headingOf, isInWake, type Wake } from './wakes.js';

const TABLE_STEPS = 2048;

/**
 * A layout's mean power, kept up to date as single turbines move. It holds the thrust coefficient constant,
 * so that a direction's power is one curve of the loss, whatever the speeds.
 */
export class WakeField {
  readonly layout: Point[];
  private readonly wake: Wake;
  private readonly thrust: number;
  private readonly headings: readonly { east: number; north: number }[];
  private readonly curves: readonly Float64Array[];
  /** By direction and then by turbine: the sum of the squared losses, and the power that they leave. */
  private readonly squares: Float64Array;
  private readonly powers: Float64Array;
  /** What the last trial would write there. */
  private readonly trial: { slots: Int32Array; squares: Float64Array; powers: Float64Array; length: number };

  constructor(layout: readonly Point[], conditions: Conditions) {
    const { inflows, turbine, wake } = conditions;
    this.layout = [...layout];
    this.wake = wake;
    this.thrust = typicalThrust(conditions);
    this.headings = inflows.map(({ direction }) => headingOf(direction));
    this.curves = inflows.map(({ speeds }) =>
      Float64Array.from({ length: TABLE_STEPS + 2 }, (_, step) =>
        speeds.reduce(
          (sum, { speed, probability }) => sum + probability * turbine.power(speed * (1 - step / TABLE_STEPS)),
          0,
        ),
      ),
    );
    const size = inflows.length * layout.length;
    this.squares = new Float64Array(size);
    this.powers = new Float64Array(size);
    this.trial = {
      slots: new Int32Array(size),
      squares: new Float64Array(size),
      powers: new Float64Array(size),
      length: 0,
    };
    // A move to its own place sums up the wakes that a turbine stands in.
    layout.forEach((place, turbineIndex) => {
      this.gainOfMove(turbineIndex, place);
      this.makeMove(turbineIndex, place);
    });
  }

  /** In kW. */
  get power(): number {
    return this.powers.reduce((sum, power) => sum + power, 0);
  }

  /** The power that the move would add. `makeMove` may follow. */
  gainOfMove(moved: number, to: Point): number {
    const { layout, wake, thrust, squares } = this;
    const from = layout[moved];
    let gain = 0;
    this.trial.length = 0;
    for (let direction = 0; direction < this.headings.length; direction++) {
      const { east, north } = this.headings[direction];
      const first = direction * layout.length;
      const oldAlong = from.x * east + from.y * north;
      const oldSide = from.x * north - from.y * east;
      const newAlong = to.x * east + to.y * north;
      const newSide = to.x * north - to.y * east;
      let own = 0;
      for (let other = 0; other < layout.length; other++) {
        if (other === moved) continue;
        const { x, y } = layout[other];
        const along = x * east + y * north;
        const side = x * north - y * east;
        let change = 0;
        if (isInWake(wake, along - oldAlong, side - oldSide) && along > oldAlong) {
          const loss = wake.loss(along - oldAlong, side - oldSide, thrust);
          change -= loss * loss;
        }
        if (isInWake(wake, along - newAlong, side - newSide)) {
          const loss = wake.loss(Math.abs(along - newAlong), side - newSide, thrust);
          if (along > newAlong) change += loss * loss;
          else own += loss * loss;
        }
        if (change !== 0) gain += this.propose(direction, first + other, squares[first + other] + change);
      }
      gain += this.propose(direction, first + moved, own);
    }
    return gain;
  }

  makeMove(moved: number, to: Point): void {
    const { slots, squares, powers, length } = this.trial;
    for (let k = 0; k < length; k++) {
      this.squares[slots[k]] = squares[k];
      this.powers[slots[k]] = powers[k];
    }
    this.layout[moved] = to;
  }

  private propose(direction: number, slot: number, squares: number): number {
    const { trial } = this;
    const curve = this.curves[direction];
    const position = TABLE_STEPS * Math.min(1, Math.sqrt(Math.max(0, squares)));
    const step = Math.floor(position);
    const power = curve[step] + (position - step) * (curve[step + 1] - curve[step]);
    trial.slots[trial.length] = slot;
    trial.squares[trial.length] = squares;
    trial.powers[trial.length++] = power;
    return power - this.powers[slot];
  }
}

/** The mean thrust coefficient over the speeds, each weighed by the power that a wake would cost at it. */
export function typicalThrust({ inflows, turbine }: Conditions): number {
  let sum = 0;
  let total = 0;
  for (const { speed, probability } of inflows.flatMap(({ speeds }) => speeds)) {
    const weight = probability * (1e-9 + Math.max(0, turbine.power(speed) - turbine.power(0.9 * speed)));
    sum += weight * turbine.thrustCoefficient(speed);
    total += weight;
  }
  return sum / total;
}
