import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import { binariesOf, isPureBinary, rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { asReformulation, type Reformulation } from '../../problem/reformulation.js';
import { restrict } from '../../problem/restrict.js';
import { membersOf } from '../../problem/sparse.js';
import { Enumeration } from '../exact/enumeration.js';
import { subsetSumRowOf } from '../exact/subset-sums.js';
import type { SearchContext, Strategy, Turn } from './context.js';
import { ENUMERATION, KINDS } from './tuning.js';
import type { StrategySpec } from './scheduler.js';

/** Whether trying every point of a binary problem takes only some milliseconds. */
export function isEnumerable(problem: Problem): boolean {
  return variableCount(problem) <= KINDS.maxEnumeratedVariables && rowCount(problem) <= KINDS.maxEnumeratedRows;
}

/** For a small binary problem, which it may finish, and for an equation that single flips cannot meet. */
export function enumerationStrategies(context: SearchContext, whole: Budget): StrategySpec[] {
  const { problem } = context;
  const row = subsetSumRowOf(problem)?.row;
  if (row === undefined && !(isPureBinary(problem) && variableCount(problem) <= ENUMERATION.mostBinaries)) return [];
  return [
    {
      create: () => new Enumerating(context, whole, row),
      ...(row === undefined ? ENUMERATION.small : ENUMERATION.subsetSum),
    },
  ];
}

/**
 * Enumerates the whole problem while there is no solution, or the end is in sight. After that it enumerates random
 * windows of the subset-sum row, if there is one, with the other binaries as in the best solution.
 */
class Enumerating implements Strategy {
  private enumeration: Enumeration;
  /** Absent while it enumerates the whole problem. */
  private window: Reformulation | undefined;

  constructor(
    private readonly context: SearchContext,
    private readonly whole: Budget,
    private readonly row: number | undefined,
  ) {
    this.enumeration = new Enumeration(context.problem, context.log);
  }

  async work(slice: Budget): Promise<Turn> {
    const { context, enumeration, window, row } = this;
    const before = context.bestObjective;
    const { nodes, progress } = enumeration;
    let completions = 0;
    const iterations = (): number =>
      Math.ceil((enumeration.nodes - nodes) / ENUMERATION.nodesPerIteration) +
      completions * ENUMERATION.iterationsPerPoint;
    let proof: Proof;
    while (!proof && !enumeration.isOver && !slice.isSpent(iterations())) {
      const lastNode = enumeration.nodes + ENUMERATION.nodesBetweenClockReads;
      if (isPureBinary(context.problem)) {
        const ending = enumeration.run(lastNode);
        if (!window) proof = ending;
        continue;
      }
      const x = enumeration.next(lastNode);
      if (!x) continue;
      proof = await context.complete(window ? window.lift(x) : x, this.whole);
      completions++;
    }
    const { best } = context.log;
    const isPromising = !enumeration.isOver && enumeration.progress - progress > ENUMERATION.promisingProgress;
    const isDone = enumeration.isOver || (best !== undefined && !isPromising);
    const hasWindows = best && row !== undefined && (window || !enumeration.isOver);
    if (isDone && hasWindows) this.openWindow(row, best.x);
    return {
      iterations: iterations(),
      reached: context.bestObjective < before ? context.bestObjective : Infinity,
      proof,
      credit: isPromising && !window ? ENUMERATION.creditWhenPromising : undefined,
      isOpening: !best && !isDone,
      isFinished: isDone && !hasWindows,
    };
  }

  private openWindow(row: number, best: Float64Array): void {
    const { problem, random, log } = this.context;
    const free = new Set(
      random.shuffled(membersOf(problem.rows, row).filter((k) => problem.isBinary[k])).slice(0, ENUMERATION.windowSize),
    );
    const fixed = binariesOf(problem).filter((variable) => !free.has(variable));
    const part = restrict(problem, new Map(fixed.map((variable) => [variable, best[variable]])));
    if (!part) return;
    this.window = asReformulation(part);
    this.enumeration = new Enumeration(part.subproblem, log.through(this.window));
  }
}
