import type { Budget } from '../../../base/budget.js';
import { rowCount, variableCount } from '../../../problem/problem.js';
import { asReformulation } from '../../../problem/reformulation.js';
import { restrict } from '../../../problem/restrict.js';
import { membersOf } from '../../../problem/sparse.js';
import { SearchContext, type Strategy, type Turn } from '../context.js';
import { KINDS, ROW_BLOCKS } from '../tuning.js';
import { VectorTabuSearch } from './vector-tabu.js';

/** The large sets of variables that a few rows join and no row leaves, such as the periods of a plan. None if there is just one. */
export function rowBlocksOf({ problem, columns }: SearchContext): Set<number>[] {
  const isSeen = new Uint8Array(rowCount(problem));
  const blocks: Set<number>[] = [];
  for (let first = 0; first < isSeen.length; first++) {
    if (isSeen[first]) continue;
    const rows = [first];
    const block = new Set<number>();
    isSeen[first] = 1;
    for (const row of rows) {
      for (const variable of membersOf(problem.rows, row)) {
        if (block.has(variable)) continue;
        block.add(variable);
        for (const other of membersOf(columns, variable)) {
          if (!isSeen[other]) rows.push(other);
          isSeen[other] = 1;
        }
      }
    }
    if (rows.length <= KINDS.maxRowsOfAnyKind && block.size >= ROW_BLOCKS.leastSize) blocks.push(block);
  }
  return blocks.length > 1 ? blocks : [];
}

/** The vectorised tabu search on one block after another, with the rest as in the best solution. */
export class RowBlockSearch implements Strategy {
  private visits = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly blocks: readonly Set<number>[],
  ) {}

  work(slice: Budget): Turn {
    const before = this.context.bestObjective;
    let iterations = 0;
    do {
      const block = this.blocks[this.visits++ % this.blocks.length];
      const moves = ROW_BLOCKS.movesPerVariable * block.size;
      iterations += this.search(block, slice.portion({ iterations: Math.min(moves, slice.iterations - iterations) }));
    } while (!slice.isSpent(iterations));
    const after = this.context.bestObjective;
    return { iterations, reached: after < before ? after : Infinity };
  }

  private search(block: Set<number>, visit: Budget): number {
    const { problem, random, log } = this.context;
    const best = log.best?.x as Float64Array;
    const others = new Map<number, number>();
    for (let variable = 0; variable < variableCount(problem); variable++)
      if (!block.has(variable)) others.set(variable, best[variable]);
    const restriction = restrict(problem, others);
    if (!restriction) return 1;
    const part = asReformulation(restriction);
    const start = part.project(best);
    const context = new SearchContext(part.problem, random, log.through(part), { start });
    context.log.offer(start);
    return new VectorTabuSearch(context, part.problem, ROW_BLOCKS.tiltChance).work(visit).iterations;
  }
}
