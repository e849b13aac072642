import type { Budget } from '../../base/budget.js';
import type { Range } from '../../base/range.js';
import type { Proof } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import type { SearchContext } from './context.js';

/** One way of searching. It keeps its state between its turns. */
export interface Strategy {
  /** Works until the slice is spent. It offers what it finds to the context's log. */
  work(slice: Budget): Turn | Promise<Turn>;
}

export interface Turn {
  readonly iterations: number;
  /** The best objective that it reached by its own moves. A strategy that equals the incumbent keeps its share. */
  readonly reached?: number;
  readonly proof?: Proof;
  /** What its share is multiplied by, in place of the weight that its results have earned. */
  readonly weight?: number;
  /** Whether its first attempt is still under way. */
  readonly isOpening?: boolean;
  /** Whether it has nothing more to try. */
  readonly isFinished?: boolean;
}

export const FINISHED: Turn = { iterations: 1, isFinished: true };

/** A number that users set as NAME.OPTION=VALUE. */
export interface StrategyOption extends Range {
  readonly meaning: string;
  readonly default?: number;
}

export type StrategyOptions = Readonly<Record<string, StrategyOption & { readonly default: number }>>;
export type ValuesOf<Options> = { readonly [Name in keyof Options]: number };

export interface StrategyDefinition<Options extends StrategyOptions = StrategyOptions> {
  /** Whether it can run on this problem at all. The registry says where it does so by default. */
  appliesTo(context: SearchContext): boolean;
  /** Given if it only looks for a first solution, or only improves one. */
  readonly role?: 'start' | 'improve';
  /** Whether each attempt builds a new solution. What one gained then says nothing of what the next will. */
  readonly startsAfresh?: boolean;
  /** Whether several threads share out its work, so that it pays to run it on all. */
  readonly isCooperative?: boolean;
  /** How many times longer than usual its turns are. A cooling must fit in one turn. */
  readonly turnLength?: number;
  /** How long it takes to set up, where 1 is an ordinary problem. Above 1, it starts later. */
  setUpCost?(problem: Problem): number;
  readonly options?: Options;
  /** Called at its first turn. It may give nothing, if it only then finds that it does not apply. */
  create(context: SearchContext, options: ValuesOf<Options>): Strategy | undefined;
}

export function defineStrategy<Options extends StrategyOptions>(
  definition: StrategyDefinition<Options>,
): StrategyDefinition<Options> {
  return definition;
}

/** An option that scales the range from which a strategy draws a setting for each round. */
export function factorOn(setting: string): StrategyOptions[string] {
  return { meaning: `Factor on ${setting}`, default: 1, minimum: 0.01, maximum: 100 };
}
