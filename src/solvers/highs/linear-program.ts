import type { Highs, Model } from 'highs';
import type { Budget } from '../../base/budget.js';
import type { Problem } from '../../problem/problem.js';
import { createModel, limitTime, loadHighs, proofOf } from './runtime.js';

/** A point of a relaxed problem. */
export interface RelaxedPoint {
  readonly x: Float64Array;
  /** The gradient less what the rows' prices explain: what it costs to move each variable off its bound. */
  readonly reducedCosts: Float64Array;
}

export type NoPoint = 'infeasible' | 'unbounded' | 'unknown';

/** The bounds and rows of a problem, binaries relaxed, over which one linear cost after another is minimised. */
export class LinearProgram {
  private constructor(
    private readonly highs: Highs,
    private readonly model: Model,
  ) {}

  static async over<T>(problem: Problem, use: (program: LinearProgram) => T | Promise<T>): Promise<T> {
    const highs = await loadHighs();
    const model = createModel(highs, problem, 'relaxed');
    try {
      return await use(new LinearProgram(highs, model));
    } finally {
      model.dispose();
    }
  }

  minimise(cost: Float64Array, budget: Budget): RelaxedPoint | NoPoint {
    this.model.changeColsCost({ kind: 'range', from: 0, to: cost.length - 1 }, cost);
    return runToPoint(this.highs, this.model, budget);
  }

  setBounds(lower: Float64Array, upper: Float64Array): void {
    this.model.changeColsBounds({ kind: 'range', from: 0, to: lower.length - 1 }, lower, upper);
  }

  /** After a minimum: how much the cost would rise for each unit that a row's side does. */
  rowPrices(): Float64Array {
    return this.model.getSolution().rowDual;
  }
}

export function runToPoint(highs: Highs, model: Model, budget: Budget): RelaxedPoint | NoPoint {
  limitTime(model, budget);
  // The raw call reports numerical trouble as a status, where the plain one throws.
  model.raw.run();
  const proof = proofOf(highs, model);
  if (proof !== 'optimal') return proof ?? 'unknown';
  const { colValue, colDual } = model.getSolution();
  return { x: colValue, reducedCosts: colDual };
}
