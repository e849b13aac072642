import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import { isPureBinary, rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { asReformulation, type Reformulation } from '../../problem/reformulation.js';
import { restrict } from '../../problem/restrict.js';
import { membersOf } from '../../problem/algebra/sparse.js';
import { Enumeration } from '../exact/enumeration.js';
import { subsetSumRowOf } from '../exact/subset-sums.js';
import { fixingsOutside } from '../lns.js';
import type { SearchContext } from './context.js';
import { defineStrategy, type Strategy, type Turn } from './strategy.js';
import { ENUMERATION, SIZES } from './tuning.js';

/**
 * Enumerates the whole problem while there is no solution, or the end is near. After that it enumerates random windows
 * of a subset-sum row, if there is one, as single flips cannot meet such a row.
 */
export const enumeration = defineStrategy({
  appliesTo: ({ problem }) => isPureBinary(problem) || subsetSumRowOf(problem) !== undefined,
  options: {
    // A window of 36 has some 1e11 sums, enough to meet an equation of nine digits in several ways.
    size: { meaning: 'The binaries of a window', default: 36, minimum: 1, maximum: 60, type: 'integer' },
  },
  create: (context, { size }) => new Enumerating(context, size),
});

/** Whether trying every point of a binary problem takes only some milliseconds. */
export function isEnumerable(problem: Problem): boolean {
  return variableCount(problem) <= SIZES.maxEnumeratedAtOnce && rowCount(problem) <= SIZES.maxEnumeratedRows;
}

class Enumerating implements Strategy {
  private readonly row: number | undefined;
  private enumeration: Enumeration;
  /** Absent while it enumerates the whole problem. */
  private window: Reformulation | undefined;

  constructor(
    private readonly context: SearchContext,
    private readonly windowSize: number,
  ) {
    this.row = subsetSumRowOf(context.problem)?.row;
    this.enumeration = new Enumeration(context.problem, context.log);
  }

  async work(slice: Budget): Promise<Turn> {
    const { context, enumeration, window, row } = this;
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
      proof = await context.complete(window ? window.lift(x) : x);
      completions++;
    }
    const { best } = context.log;
    const isPromising = !enumeration.isOver && enumeration.progress - progress > ENUMERATION.promisingProgress;
    const isDone = enumeration.isOver || (best !== undefined && !isPromising);
    const hasWindows = best && row !== undefined && (window || !enumeration.isOver);
    if (isDone && hasWindows) this.openWindow(row, best.x);
    return {
      iterations: iterations(),
      proof,
      weight: isPromising && !window ? ENUMERATION.weightWhenPromising : undefined,
      isOpening: !best && !isDone,
      isFinished: isDone && !hasWindows,
    };
  }

  private openWindow(row: number, best: Float64Array): void {
    const { problem, random, log } = this.context;
    const members = random.shuffled(membersOf(problem.rows, row).filter((k) => problem.isBinary[k]));
    const part = restrict(problem, fixingsOutside(problem, members.slice(0, this.windowSize), best));
    if (!part) return;
    this.window = asReformulation(part);
    this.enumeration = new Enumeration(part.subproblem, log.through(this.window));
  }
}
